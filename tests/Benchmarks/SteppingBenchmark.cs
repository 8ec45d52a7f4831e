namespace CouplingEngine.Benchmarks;

/// <summary>One run and one gradient of the coupled DICE-99 model of 20 periods.</summary>
internal sealed class SteppingBenchmark : IBenchmark
{
    public IEnumerable<Figure> Measure()
    {
        Model model = Bench.Load("dice1999", "drouet-optimal").Cases[0].Model;
        DecisionVariable[] decisions = DecisionVariable.All(model, default);
        var plan = new Plan(
            model,
            decisions.Select(decision => decision.Independent),
            model.SlotsOf(model.Quantities.Single(quantity => quantity.Name == "welfare"))
        );
        double[] controls = [.. decisions.Select(_ => 0.2)];
        double[] welfare = new double[1];
        double[] gradient = new double[controls.Length];
        using var forward = new ForwardRun(plan);
        using var taped = GradientRun.Create(plan, default);

        double run = Timing.Warm(Run);
        double differentiated = Timing.Warm(Differentiate);
        long before = GC.GetAllocatedBytesForCurrentThread();
        Run();
        Differentiate();
        long allocated = GC.GetAllocatedBytesForCurrentThread() - before;

        yield return new Figure(
            "DICE-99, 20 periods: value and gradient by 39 controls",
            differentiated,
            "s",
            "one run",
            run
        );
        yield return new Figure("DICE-99, 20 periods: allocated by a run and a gradient", allocated, "bytes");

        // The first control changes each time, or the engine would see that nothing needs doing.
        void Run()
        {
            controls[0] = 0.5 - controls[0];
            forward.EvaluateUnchecked(controls);
        }

        void Differentiate()
        {
            taped.Evaluate(controls, welfare);
            taped.Gradient([1], gradient);
        }
    }
}
