namespace CouplingEngine.Engine.Tests.Give;

public class GiveReferenceTests
{
    /// <summary>The US GDP deflator of 2020 over that of 2005, as in GIVE.</summary>
    private const double To2020Prices = 113.648 / 87.504;

    public static TheoryData<string> Published { get; } = ReferenceFile.Cases(GiveCases.Published);

    public static TheoryData<string> Computed { get; } = ReferenceFile.Cases(GiveCases.Computed, "^(?!ar6)");

    [Theory]
    [MemberData(nameof(Published))]
    public void A_case_meets_the_authors_numbers(string caseName) => AssertMet(GiveCases.Compare(caseName));

    [Theory]
    [MemberData(nameof(Computed))]
    public void A_case_meets_the_separate_implementation(string caseName) => AssertMet(GiveCases.Compare(caseName));

    [Fact]
    public async Task The_members_warm_as_in_the_separate_implementation()
    {
        StudyResult result = await Examples.ResultAsync("ar6-warming", "ar6-ssp245");

        AssertMet(GiveCases.Compare("ar6-ssp245", result.Rows));
    }

    [Theory]
    [InlineData("co2", "ar6-ssp245/co2")]
    [InlineData("ch4", "ar6-ssp245/ch4")]
    [InlineData("n2o", "ar6-ssp245/n2o")]
    [InlineData("co2-uncertain", "ar6-ssp245/co2/random10000")]
    public async Task The_example_meets_the_separate_implementation(string example, string caseName)
    {
        StudyResult result = await Examples.ResultAsync("give", example);

        var in2005Prices = result
            .Rows.Where(row => row.Unit.StartsWith("USD2020/", StringComparison.Ordinal))
            .Select(row => row with { Unit = row.Unit.Replace("2020", "2005"), Value = row.Value / To2020Prices });
        AssertMet(GiveCases.Compare(caseName, in2005Prices));
    }

    private static void AssertMet(IEnumerable<Comparison> comparisons)
    {
        Comparison[] all = [.. comparisons];
        string[] misses =
        [
            .. all.Where(each => !each.IsMet)
                .Select(each => $"{each.Reference.Expected}: found {each.Ours?.Value} {each.Ours?.Unit}"),
        ];

        Assert.NotEmpty(all);
        Assert.True(misses.Length == 0, $"{misses.Length} of {all.Length} are missed:\n{string.Join('\n', misses)}");
    }
}
