namespace CouplingEngine.Engine.Tests.Faults;

/// <summary>
/// Policies that lapse or are overridden, and values that leave the range in which they mean something.
/// </summary>
public class PolicyTests
{
    [Theory]
    [InlineData("net-zero", "modules.economy.control_rate ends in 2050 and leaves 2055 to 2510 open")]
    [InlineData("tax", "modules.economy.carbon_tax ends in 2100 and leaves 2105 to 2510 open")]
    public async Task A_policy_that_lapses_is_named_with_its_open_years(string caseName, string message)
    {
        StudyResult result = await FaultConfigs.RunAsync($"policy-ends:{caseName}");

        result.AssertWarning(message);
    }

    [Fact]
    public async Task A_policy_to_the_last_year_holds()
    {
        StudyResult result = await FaultConfigs.RunAsync("policy-ends:net-zero", "modules.economy.control_rate.2510=1");

        Assert.Equal(1, result.Value("control_rate", 2200));
        Assert.Empty(result.Warnings);
    }

    [Fact]
    public async Task Years_that_an_optimizer_decides_are_not_open()
    {
        const string EarlyRates = """modules.economy.control_rate={"2015":0.03,"2050":0.5}""";

        StudyResult result = await FaultConfigs.RunAsync("dice", EarlyRates);

        Assert.Empty(result.Warnings);
    }

    [Fact]
    public async Task A_tax_that_is_not_met_is_named_with_its_years()
    {
        StudyResult result = await FaultConfigs.RunAsync(
            "dice2023:optimal",
            """modules.economy.carbon_tax={"2025":200,"2100":500}"""
        );

        Assert.Contains("2025 to 2045", result.AssertWarning("'carbon_tax' is not met"));
    }

    [Fact]
    public async Task A_tax_under_a_fixed_control_rate_is_named()
    {
        StudyResult result = await FaultConfigs.RunAsync(
            "dice",
            """modules.economy.carbon_tax={"2020":50,"2100":250}""",
            """modules.economy.control_rate={"2015":0.03,"2030":0.1}"""
        );

        Assert.Contains("2020 to 2030", result.AssertWarning("'carbon_tax' is not met"));
    }

    [Fact]
    public async Task A_floor_that_a_tax_overrides_is_named()
    {
        StudyResult result = await FaultConfigs.RunAsync(
            "dice",
            "modules.economy.control_rate_min=0.5",
            """modules.economy.carbon_tax={"2020":5,"2040":5}"""
        );

        Assert.Contains("2020 to 2040", result.AssertWarning("'control_rate_min' is not met"));
    }

    [Fact]
    public async Task A_loss_above_one_is_named_with_its_first_year()
    {
        StudyResult result = await FaultConfigs.RunAsync("loss-above-one");

        int first = result.Rows.First(row => row is { Variable: "loss_share", Value: > 1 }).Year!.Value;
        Assert.StartsWith($"In {first} to", result.AssertWarning("'loss_share' is above 1"));
    }

    [Fact]
    public async Task A_negative_discount_rate_is_named_with_its_first_year()
    {
        StudyResult result = await FaultConfigs.RunAsync(
            "dice2023:optimal",
            "modules.economy.inequality_aversion=3",
            "study=null"
        );

        Assert.StartsWith("In 2055", result.AssertWarning("discount rate"));
    }

    [Fact]
    public async Task Removing_more_carbon_than_the_air_holds_is_named_as_the_cause_of_a_failure()
    {
        StudyResult result = await FaultConfigs.RunAsync("dice", "study=null", "modules.economy.control_rate=1.5");

        Assert.Contains("'carbon_atmosphere' is below zero", result.Summary);
    }

    [Fact]
    public async Task A_failed_case_names_its_cause_and_the_next_case_runs()
    {
        RunRecord run = await FaultConfigs.Load("failed-case").RunAsync();

        Assert.Equal(
            [Outcome.Done, Outcome.Failed, Outcome.Done],
            run.Cases.Select(studyCase => studyCase.Result.Outcome)
        );
        Assert.Contains("'loss_share' is above 1", run.Cases[1].Result.Summary);
    }
}
