using System.Text.Json;
using System.Text.Json.Nodes;

namespace CouplingEngine.Benchmarks;

/// <summary>What dimensions cost at the size of a model of all countries.</summary>
internal sealed class DimensionBenchmark : IBenchmark
{
    private const int ManyLabels = 184;
    private const int FewLabels = 12;

    public IEnumerable<Figure> Measure()
    {
        Times few = TimesWith(FewLabels);
        Times many = TimesWith(ManyLabels);
        const string Baseline = "12 regions, scaled to 184";
        const double Scale = (double)ManyLabels / FewLabels;
        yield return new Figure(
            "RICE with 184 regions over 280 years, yearly: building the model",
            many.Build,
            "s",
            Baseline,
            Scale * few.Build
        );
        yield return new Figure("The same: one run", many.Run, "s", Baseline, Scale * few.Run);
        yield return new Figure(
            "The same: the gradient by all controls",
            many.Gradient,
            "s",
            Baseline,
            Scale * few.Gradient
        );
    }

    private static Times TimesWith(int labels)
    {
        string[] changes = ChangesFor(labels);
        Model Build() => Bench.Load("rice-three-regions", "no-policy", changes).Cases[0].Model;

        Model model = Build();
        DecisionVariable[] decisions = DecisionVariable.All(model, default);
        int welfare = model.FindByLabel("welfare")!.Slot(0);
        var plan = new Plan(model, decisions.Select(decision => decision.Independent), [welfare]);
        double[] controls = [.. decisions.Select(_ => 0.2)];
        double[] gradient = new double[controls.Length];
        using var forward = new ForwardRun(plan);
        using var taped = GradientRun.Create(plan, default);
        return new Times(Timing.Median(3, () => Build()), Timing.Warm(Run), Timing.Warm(Differentiate));

        // All controls change each time, or the engine would repeat only what follows the first change.
        void Run()
        {
            Array.Fill(controls, 0.5 - controls[0]);
            forward.EvaluateUnchecked(controls);
        }

        void Differentiate()
        {
            taped.Evaluate(controls, new double[1]);
            taped.Gradient([1], gradient);
        }
    }

    /// <summary>Alike regions that share the world of 2005, with the rates of a decade spread over its years.</summary>
    private static string[] ChangesFor(int labels)
    {
        var economy = new JsonObject
        {
            ["use"] = "rice.economy",
            ["step"] = 1,
            ["output_initial"] = 55.0 / labels,
            ["population"] = 6400.0 / labels,
            ["emissions_initial"] = 8.0 / labels,
            ["income_growth"] = 0.015,
            ["income_slowdown"] = 0.01,
            ["income_convergence"] = 0.01,
            ["sigma_slowdown"] = 0.01,
            ["land_decline"] = 0.02,
            ["backstop_decline"] = 0.005,
            ["backstop_late_decline"] = 0.05,
        };
        return
        [
            "time.end=2284",
            $"dimensions.region={JsonSerializer.Serialize(Enumerable.Range(0, labels).Select(label => $"R{label}"))}",
            $"modules.economy={economy.ToJsonString()}",
            """modules.damage={"use":"rice.damage","step":1,"damage_quadratic":0.0015}""",
            "modules.climate.looks_ahead=false",
            "modules.climate.forcing_timing=previous",
        ];
    }

    private sealed record Times(double Build, double Run, double Gradient);
}
