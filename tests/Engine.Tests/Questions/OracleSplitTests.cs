namespace CouplingEngine.Engine.Tests.Questions;

/// <summary>Where the oracle study splits a model, and what it says when the split does not hold.</summary>
public class OracleSplitTests
{
    private const string Config = "oracle-simple";
    private const string Limited = "temperature-2.5";

    [Fact]
    public async Task A_yearly_carbon_cycle_is_capped_in_the_economys_periods()
    {
        const string YearlyCarbon = """modules.carbon={"use":"fair.co2"}""";

        StudyResult oracle = await TestEngine.RunAsync(
            Config,
            Limited,
            YearlyCarbon,
            "study.coupling.quantity=concentration"
        );
        StudyResult direct = await TestEngine.RunAsync(Config, Limited + "-direct", YearlyCarbon);

        IEnumerable<int?> decades = Enumerable.Range(1, 19).Select(period => (int?)(1995 + 10 * period));
        Assert.Equal(decades, oracle.Rows.Where(row => row.Variable == "cap").Select(row => row.Year));
        Assert.InRange(oracle.Series("temperature_actual").Max(), 2.49, 2.5);
        Assert.InRange(oracle.Value("policy_cost") / direct.Value("policy_cost"), 1 - 1e-6, 1.001);
    }

    [Fact]
    public void Another_way_from_the_controls_to_the_limit_is_named()
    {
        string[] set =
        [
            "modules.damage.quadratic=0",
            """study={"kind":"oracle","maximize":"welfare","coupling":{"quantity":"carbon_atmosphere"}}""",
            """study.limits=[{"quantity":"temperature","max":2.5}]""",
        ];

        var error = Assert.Throws<InputException>(() =>
            Experiment.Load(Repository.Config("dice2023"), ["optimal"], set, TestEngine.Catalog)
        );

        Assert.Contains("also reach 'temperature'", error.Message);
        Assert.Contains("economy.emissions_other goes to other_gases", error.Message);
    }

    [Fact]
    public async Task A_policy_that_breaks_its_limit_between_the_caps_is_named_and_the_advice_cures_it()
    {
        StudyResult sparse = await TestEngine.RunAsync(Config, Limited, "study.coupling.years=[2035,2085,2135,2185]");

        Assert.True(sparse.Series("temperature").Max() <= 2.5);
        Assert.True(sparse.Series("temperature_actual").Max() > 2.5);

        string warning = Assert.Single(sparse.Warnings).Message;
        Assert.Contains("own path breaks the limit on temperature", warning);
        Assert.Contains("Remove study.coupling.years", warning);
        Assert.Empty((await TestEngine.RunAsync(Config, Limited)).Warnings);
    }
}
