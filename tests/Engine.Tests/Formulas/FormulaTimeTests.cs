using static CouplingEngine.Engine.Tests.Formulas.FormulaConfig;

namespace CouplingEngine.Engine.Tests.Formulas;

public class FormulaTimeTests
{
    private const string History = """inputs.history={ "unit": "GtC/yr", "values": { "1900": 0, "2019": 119 } }""";

    private static string Own(int from) =>
        $$"""inputs.own={ "unit": "GtCO2/yr", "values": { "{{from}}": 8, "2100": 8 } }""";

    // A flow holds the value of its period's first year: 10 through 2010-2019 on steps of ten years.
    [Theory]
    [InlineData(1, 2010, 390)]
    [InlineData(5, 2010, 5 * (10 + 15 + 20 + 25))]
    [InlineData(10, 2010, 10 * (10 + 20))]
    [InlineData(10, 2013, 7 * 10 + 10 * 20)]
    public async Task A_running_total_is_the_flow_times_its_years(int step, int from, double before2030)
    {
        StudyResult result = await RunAsync(
            Formula($"cumulative(flow, {from})"),
            $$"""modules.total={ "formula": "cumulative(flow, {{from}}, 2029)" }""",
            $"time.step={step}"
        );

        Assert.Equal(0, result.Value("f", 2010));
        Assert.Equal(before2030, result.Value("f", 2030), 1e-10);
        Assert.Equal(before2030, result.Value("total"), 1e-10);
        Assert.Equal("GtC", result.Rows.First(row => row.Variable == "f").Unit);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(10)]
    public async Task A_straight_line_has_the_same_means_and_lags_on_any_step(int step)
    {
        StudyResult result = await RunAsync(
            Formula("level - mean(level, 2003, 2018)", ", \"start\": 2030"),
            """modules.one={ "formula": "at(level, 2017)" }""",
            """modules.late={ "formula": "lag(2 * level, delay)", "delay": 7.5 }""",
            $"time.step={step}"
        );

        Assert.Equal(3 - 1.05, result.Value("f", 2030), 1e-12);
        Assert.Equal(2030, result.YearsOf("f")[0]);
        Assert.Equal(1.7, result.Value("one"), 1e-12);
        Assert.Equal(2 * 1.25, result.Value("late", 2020), 1e-12);
    }

    [Fact]
    public async Task A_condition_on_the_year_joins_two_paths_that_do_not_overlap()
    {
        StudyResult result = await RunAsync(
            Formula("if(year < from, history, own)", ", \"from\": 2020"),
            History,
            Own(2020)
        );

        Assert.Equal(119, result.Value("f", 2019), 1e-12);
        Assert.Equal(2, result.Value("f", 2020), 1e-12);
        Assert.Equal(41, result.YearsOf("f").Length);
    }

    [Fact]
    public void A_gap_between_two_paths_is_named() =>
        Assert.Contains(
            "'inputs.own' has values from 2025 to 2100, and none for 2020",
            ErrorOf(Formula("if(year < 2020, history, own)"), History, Own(2025))
        );

    [Fact]
    public void A_running_total_that_cannot_begin_is_not_left_with_its_zeros() =>
        Assert.Contains("none for 2020", ErrorOf(Formula("cumulative(own, 2020)"), Own(2025)));

    [Fact]
    public void A_module_that_needs_more_years_is_told_which_input_lacks_them() =>
        Assert.Contains(
            "'carbon' needs 'emissions_total' in 2020, but 'inputs.history' has values from 1900 to 2019",
            ErrorOf(
                History,
                """modules.emissions_total={ "formula": "2 * history" }""",
                """modules.carbon={ "use": "carbon.retention", "step": 1 }"""
            )
        );

    [Fact]
    public async Task An_input_can_be_read_in_years_outside_the_run()
    {
        StudyResult result = await RunAsync(
            Formula("lag(history, 30) - mean(history, 1900, 1910)"),
            History,
            "time.step=10"
        );

        Assert.Equal(70 - 5, result.Value("f", 2000), 1e-12);
        Assert.Equal(110 - 5, result.Value("f", 2040), 1e-12);
    }

    [Fact]
    public async Task An_input_follows_the_step_of_a_module_and_keeps_its_total()
    {
        StudyResult result = await RunAsync(Formula("flow + history"), History, "time.step=10");

        Assert.Equal([2000, 2010], result.YearsOf("f"));
        Assert.Equal(10 + 114.5, result.Value("f", 2010), 1e-12);
    }

    [Fact]
    public async Task Modules_on_different_steps_meet_on_the_shorter()
    {
        StudyResult result = await RunAsync(
            Formula("ramps.level + fine.level"),
            """modules.fine={ "use": "test.ramps", "step": 2, "start": 2010 }""",
            "modules.ramps.step=10"
        );

        Assert.Equal([2010, 2012], result.YearsOf("f")[..2]);
        Assert.Equal(2.8, result.Value("f", 2014), 1e-12);
    }

    [Fact]
    public async Task A_formula_leaves_out_the_years_that_a_module_does_not_write()
    {
        StudyResult result = await RunAsync(Formula("2 * g"), """modules.g={ "formula": "rise" }""", "time.step=10");

        Assert.Equal([2000, 2010, 2020, 2030], result.YearsOf("f"));
    }

    [Fact]
    public async Task Formulas_need_no_module()
    {
        StudyResult result = await RunAsync(Formula("2 * history"), History, "modules.ramps=null", "time=null");

        Assert.Equal(120, result.YearsOf("f").Length);
        Assert.Equal(100, result.Value("f", 1950), 1e-12);
    }
}
