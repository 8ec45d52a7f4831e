using CouplingEngine.Core.Plugins;

namespace CouplingEngine.Engine.Tests.Plugins;

/// <summary>
/// Every economy with every carbon cycle, climate and damage function, found by their ports so that none is left out.
/// </summary>
public class SwapTests
{
    private static readonly string[] Vintages = ["1992", "1999", "2007", "2013r", "2016r", "2023"];

    private static readonly ConfigNode[] CarbonCycles = FindModules(takes: "emissions_total", gives: "concentration");
    private static readonly ConfigNode[] Climates = FindModules(takes: null, gives: "temperature");
    private static readonly ConfigNode[] Damages = FindModules(takes: "temperature", gives: "loss_share");

    public static TheoryData<string> Economies { get; } = [.. Vintages];

    [Theory]
    [MemberData(nameof(Economies))]
    public void Each_combination_runs_and_conserves_carbon_or_says_what_to_set(string vintage)
    {
        // All combinations of modules, with the presets of each taking turns.
        var combinations =
            from carbon in CarbonCycles.GroupBy(ModuleName)
            from climate in Climates.GroupBy(ModuleName)
            from damage in Damages.GroupBy(ModuleName)
            select new[] { carbon, climate, damage };
        int turn = 0;
        int ran = 0;
        foreach (IGrouping<string, ConfigNode>[] modules in combinations)
        {
            turn++;
            ConfigNode[] parts =
            [
                .. modules.Select((presets, place) => presets.ElementAt(turn / (place + 1) % presets.Count())),
            ];
            if (TryRun(vintage, parts))
            {
                ran++;
            }
        }

        Assert.True(ran > turn / 2, $"Only {ran} of {turn} combinations ran.");
    }

    [Theory]
    [MemberData(nameof(Economies))]
    public void Any_vintages_parts_fit_any_other(string vintage)
    {
        ConfigNode damage = Module("damage.polynomial", vintage);
        string[] carbonNames =
        [
            "carbon.three_box",
            "carbon.retention",
            "carbon.impulse_response",
            "carbon.weakening_sinks",
        ];
        string[] climateNames = ["climate.two_layer", "climate.thermal_boxes"];

        // RICE's preset knows its stocks for a start in 2005 only.
        var carbonCycles = CarbonCycles.Where(module =>
            carbonNames.Contains(ModuleName(module)) && module["preset"]?.Text != "rice2010"
        );
        var climates = Climates.Where(module =>
            climateNames.Contains(ModuleName(module)) && Vintages.Contains(module["preset"]!.Text)
        );

        foreach (ConfigNode carbon in carbonCycles)
        {
            foreach (ConfigNode climate in climates)
            {
                Assert.True(TryRun(vintage, [carbon, climate, damage]), $"{carbon} {climate}");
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

        double expectedLoss = 0.00236 * Math.Pow(resolved.Value("temperature", 2050), 2);
        Assert.Equal(expectedLoss, resolved.Value("loss_share", 2050), 1e-12);
        Assert.Equal(1, resolved.Value("output_net", 2050) / simple.Value("output_net", 2050), 0.02);
    }

    private static string ModuleName(ConfigNode module) => module["use"]!.Text;

    private static ConfigNode Module(string use, string? preset)
    {
        string presetJson = preset is null ? "null" : $"\"{preset}\"";
        return TestEngine.Json($$"""{ "use": "{{use}}", "preset": {{presetJson}} }""");
    }

    /// <summary>Each built-in module that has the given ports, once with each of its presets.</summary>
    private static ConfigNode[] FindModules(string? takes, string gives)
    {
        List<ConfigNode> found = [];
        foreach (ModuleEntry entry in TestEngine.BuiltIn.Modules)
        {
            foreach (string? preset in Preset.NamesFor(entry).DefaultIfEmpty())
            {
                ConfigNode module = Module(entry.Name, preset);
                ReflectedModule reflected = ReflectedModule.Create(entry, module);
                var declarations = reflected.Declarations;
                ConfigNode values = preset is null ? module : Preset.Load(entry, module["preset"]!).Values;
                var outputs = declarations.OfType<Output>();
                var inputs = declarations.OfType<Input>();
                bool hasOutput = outputs.Any(output => IsCalled(output.Name, gives, values) || output.Alias == gives);
                bool hasInput = takes is null || inputs.Any(input => input.Name == takes || input.Name.Contains('{'));
                if (hasOutput && hasInput && !reflected.HasDimensions)
                {
                    found.Add(module);
                }
            }
        }

        return [.. found];
    }

    /// <summary>A port that is named after a gas counts where the preset is for CO2.</summary>
    private static bool IsCalled(string port, string name, ConfigNode values) =>
        port == name || (port == name + "_{gas}" && values["gas"]?.Text == "co2");

    /// <summary>Checks a run of the parts. False if they are refused, which must be with advice.</summary>
    private static bool TryRun(string vintage, ConfigNode[] parts)
    {
        ConfigNode modules = TestEngine
            .Json("{}")
            .With("economy", Module("dice.economy", vintage).With("control_rate", TestEngine.Json("0.5")))
            .With("carbon", parts[0])
            .With("climate", parts[1])
            .With("damage", parts[2]);
        ConfigNode config = TestEngine.Json("""{ "version": 1, "time": { "end": 2075 } }""").With("modules", modules);

        Model model;
        try
        {
            model = Model.Build(config, TestEngine.BuiltIn);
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
        Connection emissions = model.Connections.Single(connection =>
            connection.Reader.Name == "carbon" && connection.Source?.Name == "emissions_total"
        );
        Clock from = emissions.Source!.Clock;
        Clock to = emissions.Reader.Clock;
        int start = from.Start + 10;
        double emitted = Enumerable
            .Range(from.PeriodOf(start)!.Value, Years / from.Step)
            .Sum(period => from.Step * run[emissions.Source.Slot(period)]);
        double received = Enumerable
            .Range(to.PeriodOf(start)!.Value, Years / to.Step)
            .Sum(period => to.Step * run[IndependentVariable.Replace(emissions, period).Slot]);
        double unitFactor = model.Conversions.Factor(
            emissions.Source.Unit,
            emissions.Input.Unit,
            TestEngine.Json("{}"),
            "it"
        );
        Assert.Equal(1, received / (emitted * unitFactor), 1e-12);
    }
}
