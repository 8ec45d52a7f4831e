namespace CouplingEngine.Engine.Tests.Reproduction;

/// <summary>The variants of the oracle runs on the 3-D climate, and the manual's tables of them.</summary>
[Trait("Category", "Reproduction")]
public class OracleVariantTests
{
    private const string Variants = "oracle-goldstein-variants";
    private const string Frontier = "warming-limit-frontier";
    private const string LimitPrefix = "limit-";

    private static readonly ManualPage Page = ManualPage.Named("oracles.md");

    [Fact]
    public async Task Each_variant_ends_just_within_its_limit()
    {
        foreach (CaseResult variant in await Examples.AllCasesAsync(Variants))
        {
            double limit = HasOwnLimit(variant) ? double.Parse(variant.Name[LimitPrefix.Length..]) : 0.5;
            bool areaBinds = variant.Name is not ("overturning" or "limit-1.0");
            Assert.InRange(variant.Result.Series("area_over_threshold")[^1], areaBinds ? limit - 0.01 : 0, limit);
        }

        StudyResult overturning = await Examples.ResultAsync(Variants, "overturning");
        Assert.True(overturning.Value("atlantic_overturning", 2195) >= 21.9);
    }

    [Fact]
    public async Task A_looser_limit_costs_less()
    {
        var byRisingLimit = (await Examples.AllCasesAsync(Variants)).Where(HasOwnLimit);
        double[] costs = [.. byRisingLimit.Select(variant => variant.Result.Value("policy_cost"))];
        Assert.Equal(costs.OrderDescending(), costs);
    }

    [Fact]
    public async Task Nineteen_milestones_take_few_climate_years() =>
        Assert.InRange((await Examples.ResultAsync(Variants, "19-milestones")).Value("climate_years"), 200, 8000);

    [Fact]
    public async Task Carbon_never_falls_in_the_longer_run()
    {
        double[] carbon = (await Examples.ResultAsync(Variants, "250-years")).Series("carbon_atmosphere");
        Assert.All(carbon.Zip(carbon.Skip(1)), pair => Assert.True(pair.Second >= pair.First - 1e-6));
    }

    [Fact]
    public async Task The_manuals_table_of_variants_is_current()
    {
        var table = new MarkdownTable("Case", "Caps (GtC)", "Cost:", "Area:", "Actual area:", "Climate years:");
        foreach (CaseResult variant in await Examples.AllCasesAsync(Variants))
        {
            StudyResult result = variant.Result;
            string[] caps = [.. result.Series("cap").Select(cap => $"{cap:F0}")];
            table.Add(
                $"`{variant.Name}`",
                caps.Length > 4 ? $"..., {caps[^1]}" : string.Join(", ", caps),
                $"{result.Value("policy_cost"):F2}",
                $"{result.Series("area_over_threshold")[^1]:F3}",
                $"{result.Series("area_over_threshold_actual")[^1]:F3}",
                $"{result.Value("climate_years"):N0}"
            );
        }

        Page.AssertCurrent("variants", table.ToString());
    }

    [Fact]
    public async Task Each_point_of_the_frontier_ends_just_within_its_limit()
    {
        StudyResult frontier = await Examples.ResultAsync(Frontier);
        foreach (var (limit, area) in AreaLimits(frontier).Zip(frontier.Series("highest_area")))
        {
            Assert.InRange(area, limit - 0.01, limit);
        }

        Assert.All(frontier.Series("climate_years"), years => Assert.InRange(years, 300, 2500));
        Assert.Equal(frontier.Series("cost").OrderDescending(), frontier.Series("cost"));
    }

    [Fact]
    public async Task The_manuals_table_of_the_frontier_is_current()
    {
        StudyResult frontier = await Examples.ResultAsync(Frontier);
        var table = new MarkdownTable(
            "Area limit:",
            "Highest area:",
            "Cost (trillion USD1990):",
            "Share of consumption:",
            "Climate years:"
        );
        foreach (var (point, limit) in AreaLimits(frontier).Index())
        {
            table.Add(
                $"{limit}",
                $"{frontier.Series("highest_area")[point]:F3}",
                $"{frontier.Series("cost")[point]:F3}",
                $"{100 * frontier.Series("cost_share")[point]:F3}%",
                $"{frontier.Series("climate_years")[point]:N0}"
            );
        }

        Page.AssertCurrent("frontier", table.ToString());
    }

    private static bool HasOwnLimit(CaseResult variant) =>
        variant.Name.StartsWith(LimitPrefix, StringComparison.Ordinal);

    private static IEnumerable<double> AreaLimits(StudyResult frontier) =>
        frontier.Tables[0].Rows.Select(row => row[0].Number!.Value);
}
