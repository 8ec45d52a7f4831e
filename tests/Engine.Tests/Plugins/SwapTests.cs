using CouplingEngine.Core.Plugins;

namespace CouplingEngine.Engine.Tests.Plugins;

/// <summary>
/// Every economy with every carbon cycle, climate and damage function, found by their ports so that none is left out.
/// </summary>
public class SwapTests
{
    private static readonly string[] Vintages = ["1992", "1999", "2007", "2013r", "2016r", "2023"];

    private static readonly ConfigNode[] CarbonCycles = Offers(takes: "emissions_total", gives: "concentration");
    private static readonly ConfigNode[] Climates = Offers(takes: null, gives: "temperature");
    private static readonly ConfigNode[] Damages = Offers(takes: "temperature", gives: "loss_share");

    public static TheoryData<string> Economies { get; } = [.. Vintages];

    [Theory]
    [MemberData(nameof(Economies))]
    public void Each_combination_runs_and_conserves_carbon_or_says_what_to_set(string vintage)
    {
        // All combinations of modules, with the presets of each taking turns.
        var combinations =
            from carbon in CarbonCycles.GroupBy(Use)
            from climate in Climates.GroupBy(Use)
            from damage in Damages.GroupBy(Use)
            select new[] { carbon, climate, damage };
        int turn = 0;
        int ran = 0;
        foreach (IGrouping<string, ConfigNode>[] modules in combinations)
        {
            turn++;
            ran += Runs(
                vintage,
                [.. modules.Select((presets, place) => presets.ElementAt((turn / (place + 1)) % presets.Count()))]
            )
                ? 1
                : 0;
        }

        Assert.True(ran > turn / 2, $"Only {ran} of {turn} combinations ran.");
    }

    [Theory]
    [MemberData(nameof(Economies))]
    public void Any_vintages_parts_fit_any_other(string vintage)
    {
        ConfigNode damage = Module("damage.polynomial", vintage);
        string[] carbonCycles =
        [
            "carbon.three_box",
            "carbon.retention",
            "carbon.impulse_response",
            "carbon.weakening_sinks",
        ];
        string[] climates = ["climate.two_layer", "climate.thermal_boxes"];
        foreach (ConfigNode carbon in CarbonCycles.Where(module => carbonCycles.Contains(Use(module))))
        {
            foreach (
                ConfigNode climate in Climates.Where(module =>
                    climates.Contains(Use(module)) && Vintages.Contains(module["preset"]!.Text)
                )
            )
            {
                Assert.True(Runs(vintage, [carbon, climate, damage]), $"{carbon} {climate}");
            }
        }
    }

    [Theory]
    [InlineData("dice2016r", """modules.carbon={"use":"carbon.impulse_response"}""")]
    [InlineData("dice2016r", """modules.carbon={"use":"carbon.weakening_sinks"}""")]
    [InlineData("dice2013r", """modules.climate={"use":"climate.two_layer","preset":"2007"}""")]
    [InlineData("dice2007", """modules.climate={"use":"climate.one_box"}""")]
    [InlineData("dice1992", "modules.climate.preset=2016r")]
    public async Task After_a_swap_of_one_line_the_optimum_again_prices_carbon_at_its_social_cost(
        string config,
        string swap
    )
    {
        StudyResult result = await TestEngine.RunAsync(config, "optimal", swap, "modules.economy.time_preference=0.02");
        // In ten-year conventions the price is of gross output, which damage reduces.
        double kept = config is "dice1992" or "dice2007" ? 1 - result.Value("loss_share", 2045) : 1;
        Assert.Equal(1, result.Value("scc", 2045) / (kept * result.Value("carbon_price", 2045)), 1e-4);
    }

    [Fact]
    public async Task The_three_dimensional_climate_runs_inside_an_economy()
    {
        string[] set = ["study=null", "time.end=2050"];
        StudyResult simple = await TestEngine.RunAsync("dice2016r", "tax", set);
        StudyResult resolved = await TestEngine.RunAsync(
            "dice2016r",
            "tax",
            [.. set, """modules.climate={"use":"climate.goldstein","preset":"pre-industrial"}"""]
        );
        Assert.Equal(
            0.00236 * Math.Pow(resolved.Value("temperature", 2050), 2),
            resolved.Value("loss_share", 2050),
            1e-12
        );
        Assert.Equal(1, resolved.Value("output_net", 2050) / simple.Value("output_net", 2050), 0.02);
    }

    private static string Use(ConfigNode module) => module["use"]!.Text;

    private static ConfigNode Module(string use, string? preset) =>
        TestEngine.Json($$"""{ "use": "{{use}}", "preset": {{(preset is null ? "null" : $"\"{preset}\"")}} }""");

    private static ConfigNode[] Offers(string? takes, string gives) =>
        [
            .. from entry in TestEngine.BuiltIn.Modules
            from preset in Preset.NamesFor(entry).DefaultIfEmpty()
            let module = Module(entry.Name, preset)
            let declarations = ReflectedModule.Create(entry, module).Declarations
            let values = preset is null ? module : Preset.Load(entry, module["preset"]!).Values
            where
                declarations
                    .OfType<Output>()
                    .Any(output => IsCalled(output.Name, gives, values) || output.Alias == gives)
                && (
                    takes is null
                    || declarations.OfType<Input>().Any(input => input.Name == takes || input.Name.Contains('{'))
                )
            select module,
        ];

    /// <summary>A port that is named after a gas counts where the preset is for CO2.</summary>
    private static bool IsCalled(string port, string name, ConfigNode values) =>
        port == name || (port == name + "_{gas}" && values["gas"]?.Text == "co2");

    private static bool Runs(string vintage, ConfigNode[] parts)
    {
        ConfigNode modules = TestEngine
            .Json("{}")
            .With("economy", Module("dice.economy", vintage).With("control_rate", TestEngine.Json("0.5")))
            .With("carbon", parts[0])
            .With("climate", parts[1])
            .With("damage", parts[2]);
        Model model;
        try
        {
            model = Model.Build(
                TestEngine.Json("""{ "version": 1, "time": { "end": 2075 } }""").With("modules", modules),
                TestEngine.BuiltIn
            );
        }
        catch (InputException refusal)
        {
            Assert.Matches("Set modules\\.|Add a module|choose with", refusal.Message);
            return false;
        }

        // A three-dimensional climate takes a second a run, so here it is only wired.
        if (model.Components.All(component => !component.IsPlain))
        {
            using var run = new ForwardRun(Plan.ForAllQuantities(model, []));
            run.Evaluate([]);
            AssertConserved(model, run);
            Assert.InRange(run[model.SlotsOf(model.Quantity("temperature")).Last()], 0.2, 8);
        }

        return true;
    }

    /// <summary>Over whole periods of both, the carbon cycle receives what the economy emits.</summary>
    private static void AssertConserved(Model model, ForwardRun run)
    {
        const int Years = 40;
        Connection seam = model.Connections.Single(connection =>
            connection.Reader.Name == "carbon" && connection.Source?.Name == "emissions_total"
        );
        Clock from = seam.Source!.Clock;
        Clock to = seam.Reader.Clock;
        int start = from.Start + 10;
        double emitted = Enumerable
            .Range(from.PeriodOf(start)!.Value, Years / from.Step)
            .Sum(period => from.Step * run[seam.Source.Slot(period)]);
        double received = Enumerable
            .Range(to.PeriodOf(start)!.Value, Years / to.Step)
            .Sum(period => to.Step * run[IndependentVariable.Replace(seam, period).Slot]);
        Assert.Equal(
            1,
            received
                / (emitted * model.Conversions.Factor(seam.Source.Unit, seam.Input.Unit, TestEngine.Json("{}"), "it")),
            1e-12
        );
    }
}
