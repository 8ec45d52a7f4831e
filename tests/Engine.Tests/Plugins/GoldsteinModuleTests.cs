namespace CouplingEngine.Engine.Tests.Plugins;

/// <summary>Expected figures are the Fortran model's; see tests/Goldstein.Tests/Reference.</summary>
public class GoldsteinModuleTests
{
    private const string ObservedCo2 = """{ "1795": 280, "1850": 286, "1995": 360, "2000": 370, "2005": 380 }""";

    // The global mean temperature, in °C.
    private const double MeanIn1795 = 11.217425091;
    private const double MeanIn1995 = 11.848707998;

    [Fact]
    public async Task The_DICE_path_warms_as_in_the_Fortran_model()
    {
        StudyResult result = await Examples.ResultAsync("goldstein-forced");

        Assert.Equal(21, result.Series("temperature").Length);
        Assert.Equal(2.55097, result.Value("temperature", 2185), 1e-5);
        Assert.Equal(0.60494, result.Value("area_over_threshold", 2185), 1e-5);
        Assert.Equal(0.73688, result.Value("area_over_threshold", 2195), 1e-5);
        Assert.Equal(21.706365595, result.Value("atlantic_overturning", 2195), 1e-7);
        Assert.Equal(41.069712472, result.Value("drake_transport", 2195), 1e-7);
        Assert.Equal(7.6560537907, result.Value("sea_ice_area", 2195), 1e-7);
    }

    [Fact]
    public async Task The_step_does_not_change_the_answer_on_a_straight_path()
    {
        StudyResult yearly = await TestEngine.RunJsonAsync(Config(1995, 2001, """ "step": 1 """));
        StudyResult threeYearly = await TestEngine.RunJsonAsync(Config(1995, 2001, """ "step": 3 """));

        Assert.Equal(yearly.Value("temperature", 1998), threeYearly.Value("temperature", 1998), 1e-10);
    }

    [Fact]
    public async Task A_start_in_1795_is_pre_industrial_and_colder_than_the_baseline()
    {
        StudyResult result = await TestEngine.RunJsonAsync(Config(1795, 1800));

        Assert.Equal(MeanIn1795 - MeanIn1995, result.Value("temperature", 1795), 1e-8);
        Assert.Equal(11.228604596 - MeanIn1995, result.Value("temperature", 1800), 1e-8);
    }

    [Fact]
    public async Task A_later_start_continues_the_run_under_observed_CO2()
    {
        StudyResult early = await TestEngine.RunJsonAsync(Config(1995, 2003));
        StudyResult late = await TestEngine.RunJsonAsync(Config(2002, 2003, """ "preset": "pre-industrial" """));

        double abovePreIndustrial = early.Value("temperature", 2003) + MeanIn1995 - MeanIn1795;
        Assert.Equal(abovePreIndustrial, late.Value("temperature", 2003), 1e-8);
    }

    [Fact]
    public async Task Other_forcing_acts_like_CO2()
    {
        double doublingForcing = 5.77 * Math.Log(2);
        string withForcing = $$""" 360 }, "other_forcing": { "unit": "W/m2", "values": {{doublingForcing}} """;

        StudyResult doubled = await TestEngine.RunJsonAsync(Config(1995, 1997, co2: "720"));
        StudyResult forced = await TestEngine.RunJsonAsync(Config(1995, 1997, co2: withForcing));

        Assert.Equal(doubled.Value("temperature", 1997), forced.Value("temperature", 1997), 1e-10);
    }

    [Fact]
    public void A_snapshot_continues_on_a_fresh_instance_to_the_last_bit()
    {
        Model model = TestEngine.Model(Config(1995, 2001));
        Plan plan = Plan.ForAllQuantities(model, [IndependentVariable.Add(model.Quantity("concentration"), 0)]);
        using ForwardRun first = new(plan);
        using ForwardRun second = new(plan);
        first.Evaluate([1], until: plan.Length / 2);
        second.Restore(first.Save());
        first.Evaluate([1]);
        second.Evaluate([1]);

        int last = model.Quantity("warming").Slot(6);
        Assert.Equal(first.Targets(), second.Targets());
        Assert.Equal(first.FieldAt(last)!.Values, second.FieldAt(last)!.Values);
    }

    [Theory]
    [InlineData(2050, """ "step": 1 """, "cannot start in 2050")]
    [InlineData(1995, """ "baseline_year": 2050 """, "cannot be measured from 2050")]
    [InlineData(1995, """ "drag_time": 10 """, "drag_time")]
    public void What_the_model_cannot_do_is_refused_before_it_runs(int start, string keys, string message)
    {
        string config = Config(start, 2060, keys, co2: "400");

        var error = Assert.Throws<InputException>(() => TestEngine.Model(config));

        Assert.Contains(message, error.Message);
    }

    private static string Config(int start, int end, string keys = """ "step": 1 """, string co2 = ObservedCo2) =>
        $$"""
            {
              "version": 1,
              "time": { "start": {{start}}, "end": {{end}} },
              "modules": { "climate": { "use": "climate.goldstein", {{keys}} } },
              "inputs": { "concentration": { "unit": "ppm", "values": {{co2}} } }
            }
            """;
}
