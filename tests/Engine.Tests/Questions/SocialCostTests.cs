namespace CouplingEngine.Engine.Tests.Questions;

public class SocialCostTests
{
    private const string Config = "fair-social-cost";

    [Fact]
    public async Task Ramsey_discounting_agrees_with_the_gradient_of_welfare()
    {
        const string PulseStudy = """
            study={ "kind": "social_cost", "years": [2020, 2050],
                    "discount": [{ "time_preference": 0.015, "inequality_aversion": 1.45 }] }
            """;

        StudyResult gradient = await TestEngine.RunAsync("dice2016r", "optimal", "study=null");
        StudyResult pulses = await TestEngine.RunAsync("dice2016r", "optimal", PulseStudy);

        Assert.All([2020, 2050], year =>
            Assert.Equal(1, pulses.Value("scc_ramsey_1.5pct_1.45", year) / gradient.Value("scc", year), 1e-5)
        );
    }

    [Fact]
    public async Task Parts_sum_to_the_total_and_the_result_says_what_it_is()
    {
        StudyResult oneRun = await TestEngine.RunAsync(Config, "ch4");
        StudyResult mean = await TestEngine.RunAsync(
            "scc-own-damage",
            "default",
            "study.draws=100",
            "study.sobol=false"
        );

        Assert.Equal(
            oneRun.Value("social_cost_2pct", 2030),
            oneRun.Series("social_cost_part_2pct_pulse2030").Sum(),
            1e-9
        );
        Assert.Equal(mean.Value("scc_mean_3pct", 2020), mean.Series("scc_part_mean_3pct_pulse2020").Sum(), 1e-9);
        Assert.Matches("CH4 in USD of 2007 .* one run: a pulse of 10 MtCH4 .* at 2%", oneRun.Summary);
        Assert.Contains("mean of 100 Latin hypercube draws", mean.Summary);
    }

    [Fact]
    public async Task Pulses_of_several_years_do_not_disturb_one_another()
    {
        StudyResult together = await TestEngine.RunAsync(Config, "n2o");
        StudyResult alone = await TestEngine.RunAsync(Config, "n2o", "study.years=[2030]");

        Assert.Equal(alone.Value("social_cost_3pct", 2030), together.Value("social_cost_3pct", 2030));
    }

    [Fact]
    public async Task A_named_loss_costs_what_the_same_fall_of_consumption_does()
    {
        StudyResult borne = await TestEngine.RunAsync(Config, "co2");
        StudyResult named = await TestEngine.RunAsync(
            Config,
            "co2",
            "modules.economy.bears_damage=false",
            "study.losses.own=loss_share"
        );

        Assert.Equal(borne.Value("scc_ramsey_1pct_1.3", 2020), named.Value("scc_own_ramsey_1pct_1.3", 2020), 1e-7);
    }

    [Fact]
    public async Task A_ton_of_carbon_costs_as_much_as_its_carbon_dioxide()
    {
        StudyResult dioxide = await TestEngine.RunAsync(Config, "co2");
        StudyResult carbon = await TestEngine.RunAsync(
            Config,
            "co2",
            "study.unit=GtC",
            $"study.pulse={12.011 / 44.009}"
        );

        Assert.Equal(44.009 / 12.011, carbon.Value("scc_3pct", 2020) / dioxide.Value("scc_3pct", 2020), 1e-7);
    }

    [Theory]
    [InlineData("study.years=[1990]", "Choose from: 2000, 2001, 2002")]
    [InlineData("study.unit=GtCO2", "does not convert")]
    [InlineData("study.emissions=temperature", "Name a flow of one gas")]
    [InlineData("study.consumption=population", "Name a flow of money")]
    [InlineData("study.discount[0].rate=3", "out of range")]
    [InlineData("study.discount[0].inequality_aversion=1", "either 'rate', or both")]
    [InlineData("study.discount=[]", "a list of different ways")]
    public void A_faulty_study_is_refused(string change, string remedy)
    {
        var error = Assert.Throws<InputException>(() => Experiment.Load(Repository.Config(Config), ["ch4"], [change]));

        Assert.Contains(remedy, error.Message);
    }
}
