using CouplingEngine.Engine.Tests.Shipping;
using static CouplingEngine.Engine.Tests.Formulas.FormulaConfig;

namespace CouplingEngine.Engine.Tests.Formulas;

public class FormulaStudyTests
{
    [Fact]
    public void Gradients_equal_the_closed_form()
    {
        // With a level of s (year - 2000), this is a (15 s)^2 + exp(b) min(20 s, 3) + 45 a s.
        const string Text =
            "a * (mean(level, 2010, 2020) / 1 [K])^2 + exp(b) * min(at(level, 2020) / 1 [K], 3)"
            + " + at(cumulative(a * level, 2000), 2010) / 1 [K yr]";
        Model model = Load(Formula(Text, """, "a": 2, "b": 0.5"""), "time.step=5").Cases[0].Model;
        string[] paths = ["f.a", "f.b", "ramps.slope"];
        var parameters = paths.Select(path => ParameterRef.All(model).Single(parameter => parameter.Path == path));
        var plan = new Plan(
            model,
            parameters.Select(parameter => parameter.Independent),
            [model.Quantity("f").Slot(0)]
        );
        using GradientRun run = GradientRun.Create(plan, default);

        var (a, b, s) = (2, 0.5, 0.1);
        run.Evaluate([a, b, s], new double[1]);
        double[] gradient = run.Jacobian()[0];

        Assert.True(plan.IsGeneric);
        Assert.Equal(225 * s * s + 45 * s, gradient[0], 1e-12);
        Assert.Equal(Math.Exp(b) * 20 * s, gradient[1], 1e-12);
        Assert.Equal(450 * a * s + 20 * Math.Exp(b) + 45 * a, gradient[2], 1e-11);
    }

    [Fact]
    public async Task Draws_in_lanes_take_each_its_own_branch()
    {
        string formula = Formula("if(k > 0, sqrt(k), k) * cumulative(flow, 2000, 2009)", ", \"k\": 1");
        RunRecord run = await RecordAsync(
            formula,
            """
            study={ "kind": "sample", "design": "grid", "draws": 10, "record": ["f"],
              "vary": [{ "parameter": "f.k", "distribution": "uniform", "min": -5, "max": 5 }] }
            """
        );

        List<double> singles = [];
        foreach (double k in Enumerable.Range(-5, 10).Select(whole => whole + 0.5))
        {
            singles.Add((await RunAsync(formula, FormattableString.Invariant($"modules.f.k={k}"))).Value("f"));
            Assert.Equal(45 * (k > 0 ? Math.Sqrt(k) : k), singles[^1], 1e-12);
        }

        Assert.Equal(singles.Average(), run.Cases[0].Result.Value("f_mean"), 1e-12);
        Assert.Empty(run.Warnings);
    }

    [Fact]
    public async Task A_sweep_reaches_a_constant_with_a_unit_and_one_that_gives_years()
    {
        StudyResult result = await RunAsync(
            Formula("at(level, when) + offset", """, "when": 2000, "offset": "0 K" """),
            """
            study={ "kind": "sweep", "study": { "kind": "simulate" }, "record": { "f": { "of": "f" } },
              "over": { "modules.f.when": [2010, 2030], "modules.f.offset": [10, 20] } }
            """
        );

        Assert.Equal([11, 13, 21, 23], result.Series("f").Order());
    }

    [Fact]
    public async Task A_fitted_constant_comes_back_with_its_unit_as_a_preset()
    {
        StudyResult fit = await RunAsync(
            Formula("level + offset", """, "offset": "0 K" """),
            """
            study={ "kind": "calibrate", "fit": [{ "parameter": "f.offset" }], "observed": { "f": { "unit": "K",
              "values": { "2000": 0.4, "2001": 0.7, "2002": 0.6, "2003": 0.9, "2004": 0.8, "2005": 1.1 } } } }
            """
        );
        using var folder = new TemporaryFolder();
        string preset = folder.Write("f.json", fit.Files["f.json"]).Replace('\\', '/');

        StudyResult result = await RunAsync($$"""modules.f={ "preset": "{{preset}}" }""");

        Assert.Equal(2.5, result.Value("f", 2020), 1e-6);
    }

    [Fact]
    public async Task A_budget_as_a_formula_gives_the_optimum_of_the_economys_own()
    {
        StudyResult own = await DiceAsync(
            """study.limits=[{ "quantity": "cumulative_carbon", "max": 1150, "unit": "GtCO2", "since": 2020 }]"""
        );
        StudyResult byFormula = await DiceAsync(
            Formula("cumulative(emissions_industrial, 2020)", ", \"unit\": \"GtCO2\""),
            """study.limits=[{ "quantity": "f", "max": 1150 }]"""
        );

        Assert.Equal(1150, byFormula.Series("f").Max(), 1e-4);
        Assert.Equal(own.Value("welfare"), byFormula.Value("welfare"), 1e-5);
    }

    [Fact]
    public async Task Formulas_as_damage_and_as_objective_give_the_optimum_of_the_modules()
    {
        StudyResult own = await DiceAsync();
        StudyResult byFormula = await DiceAsync(
            """modules.damage=null""",
            """modules.loss_share={ "formula": "0.00236 * (temperature / 1 [K])^2" }""",
            Formula("-2 * welfare"),
            """study={ "kind": "optimize", "minimize": "f" }"""
        );

        Assert.Equal(-2 * own.Value("welfare"), byFormula.Value("f"), 1e-5);
        Assert.Equal(own.Value("temperature", 2100), byFormula.Value("temperature", 2100), 1e-3);
    }

    [Theory]
    [InlineData("concentration_ratio", "concentration / at(concentration, 2015)", null)]
    [InlineData("added_forcing", "0.5 [W/m2]", null)]
    [InlineData("emissions_total", "0.9 * emissions_total", null)]
    [InlineData("other_forcing", "0.5 [W/m2]", "a formula feeds inputs alone")]
    [InlineData("temperature", "temperature - at(temperature, 2020)", "counts warming from 2020")]
    public void A_formula_raises_a_warning_only_where_it_misleads(string name, string text, string? warning)
    {
        string[] changes = [$$"""modules.{{name}}={ "formula": "{{text}}" }"""];
        var experiment = Experiment.Load(Repository.Config("dice2016r"), ["optimal"], changes, TestEngine.Catalog);

        string[] messages = [.. experiment.Cases[0].WarningsBeforeRun.Select(found => found.Message)];
        Assert.Equal(warning is null ? 0 : 1, messages.Length);
        Assert.All(messages, message => Assert.Contains(warning!, message));
    }

    [SkippableFact]
    public async Task The_manual_works_as_written()
    {
        using var user = Newcomer.WithThisBuild();
        await user.FollowAsync(ManualPage.Named("formulas.md"));

        double[] scenario = user.Results("half", "inputs.emissions_total");
        Assert.Equal(scenario[^1] / 2, user.Results("half", "emissions_total")[^1], 1e-12);

        // The run begins in 1750.
        Assert.Equal(0, user.Results("half", "warming")[100..151].Average(), 1e-12);
    }

    private static Task<StudyResult> DiceAsync(params string[] changes) =>
        TestEngine.RunAsync("dice2016r", "optimal", changes);
}
