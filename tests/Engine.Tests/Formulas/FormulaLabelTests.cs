using static CouplingEngine.Engine.Tests.Formulas.FormulaConfig;

namespace CouplingEngine.Engine.Tests.Formulas;

public class FormulaLabelTests
{
    /// <summary>Three countries in two regions, which emit 1, 2 and 5 GtC a year.</summary>
    private static readonly string[] Countries =
    [
        """dimensions.region=["North", "South"]""",
        """dimensions.country={ "A": { "region": "North" }, "B": { "region": "North" }, "C": { "region": "South" } }""",
        """modules.ramps={ "use": "test.national_emitters", "initial": { "A": 1, "B": 2, "C": 5 } }""",
    ];

    private const string People = """
        inputs.people={ "by": "country", "unit": "million", "values": { "C": 10, "B": 20, "A": 50 } }
        """;

    [Theory]
    [InlineData("emissions_total / people")]
    [InlineData("emissions_total * (1 / people)")]
    public async Task A_quotient_is_by_label_and_has_no_total(string text)
    {
        StudyResult result = await RunAsync([.. Countries, People, Formula(text, ", \"unit\": \"tC/yr\"")]);

        Assert.Equal(20, result.Value("f[A]", 2010), 1e-10);
        Assert.Equal(500, result.Value("f[C]", 2010), 1e-10);
        Assert.Empty(result.YearsOf("f"));
    }

    [Theory]
    [InlineData("sum(people * emissions_total) / sum(people, country)", "f", 140.0 / 80)]
    [InlineData("emissions_total / sum(emissions_total) + 0 * people / 1 [million]", "f[C]", 5.0 / 8)]
    [InlineData("cumulative(emissions_total, 2000) * people[A] / 50 [million]", "f", 80)]
    [InlineData("sum_by(emissions_total * people, region)", "f[North]", 90)]
    [InlineData("people / sum_by(people, region) * emissions_total[North]", "f[B]", 3 * 20.0 / 70)]
    [InlineData("emissions_total[*] + people[C] * 1 [GtC/yr/million]", "f[B]", 12)]
    public async Task Sums_and_shares_follow_the_labels(string text, string variable, double expected)
    {
        StudyResult result = await RunAsync([.. Countries, People, Formula(text)]);

        Assert.Equal(expected, result.Value(variable, 2010), 1e-12);
    }

    [Fact]
    public async Task A_formula_by_label_feeds_a_module_in_place_of_what_it_scales()
    {
        StudyResult result = await RunAsync([
            .. Countries,
            """modules.emissions_total={ "formula": "0.5 * emissions_total" }""",
            """modules.levy={ "use": "test.regional_levy", "connect": { "rate": "one" } }""",
            """modules.one={ "formula": "1" }""",
        ]);

        Assert.Equal(4 * 1.5, result.Value("levy[North]", 2010), 1e-12);
    }

    [Fact]
    public async Task A_formula_has_the_labels_of_a_module_with_its_own()
    {
        StudyResult result = await RunAsync(
            """dimensions.region=["North", "South"]""",
            """modules.ramps={ "use": "test.regional_emitters", "initial": 3, "dimensions": { "region": ["X"] } }""",
            Formula("2 * emissions_total")
        );

        Assert.Equal(6, result.Value("f[X]", 2010));
    }

    [Theory]
    [InlineData("emissions_total + 1 [GtC/yr]", "Write sum(emissions_total) for the world's amount")]
    [InlineData("emissions_total[D]", "there is no country 'D'")]
    [InlineData("sum(emissions_total, region)", "sum_by(x, region)")]
    [InlineData("sum(few)", "'inputs.few' lacks the country B, C")]
    public void Labels_that_do_not_fit_are_named(string text, string message)
    {
        const string Few = """inputs.few={ "by": "country", "unit": "1", "values": { "A": 1 } }""";

        Assert.Contains(message, ErrorOf([.. Countries, Few, Formula(text)]));
    }
}
