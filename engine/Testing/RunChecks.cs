using System.Diagnostics;

namespace CouplingEngine.Testing;

/// <summary>The checks that apply to every module. Each returns what is wrong and what to change, or null.</summary>
internal static class RunChecks
{
    // Two variants of the model's values.
    private const int A = TestModel.UsualVariant;
    private const int B = 1;

    private const string RandomNumbersRemedy =
        "Take any random numbers from a RandomStream; in Python, set stochastic = True and use step.random.";

    /// <summary>How long two threads run side by side.</summary>
    private static readonly TimeSpan RaceDuration = TimeSpan.FromMilliseconds(50);

    public static string? Outputs(TestModel model)
    {
        Quantity? unwritten = model.Outputs.FirstOrDefault(output => !model.Plan.Model.PeriodsOf(output).Any());
        if (unwritten is not null)
        {
            return $"'{unwritten.Name}' is never written. "
                + "Write it in a phase, remove it, or set InUse = false where the settings have no use for it.";
        }

        // A run throws where an output is not finite.
        model.ResultsOf(A);
        return null;
    }

    public static string? Repeat(TestModel model)
    {
        using ForwardRun run = model.WithNewInstances().NewRun();
        double[] firstA = model.ResultsOf(A, run);
        double[] laterB = model.ResultsOf(B, run);
        double[] laterA = model.ResultsOf(A, run);

        string? difference = model.Difference(firstA, laterA);
        difference ??= model.Difference(model.WithNewInstances().ResultsOf(B), laterB);
        if (difference is null)
        {
            return null;
        }

        string remedy = Remedy(model, ifPlain: "Reset all state in the first period.");
        return $"After another run on the same instance, {difference}. {remedy} {RandomNumbersRemedy}";
    }

    public static string? Split(TestModel model)
    {
        double[] whole = model.ResultsOf(A);
        int[] thirds = [model.Plan.Length / 3, 2 * model.Plan.Length / 3];
        foreach (int position in thirds.Distinct())
        {
            using ForwardRun stopped = model.NewRun();
            using ForwardRun continued = model.WithNewInstances().NewRun();
            stopped.Evaluate(model.ValuesOf(A), position);
            continued.Restore(stopped.Save());

            if (model.Difference(whole, model.ResultsOf(A, continued)) is { } difference)
            {
                string remedy = Remedy(
                    model,
                    ifPlain: "Let Save and Restore carry everything that later periods need."
                );
                return $"In a run that is saved and continued on another instance, {difference}. {remedy}";
            }
        }

        return null;
    }

    public static string? Parallel(TestModel model)
    {
        double[][] alone = [model.ResultsOf(A), model.ResultsOf(B)];
        string? difference = DifferenceInTurns(model, alone) ?? DifferenceOnThreads(model, alone);
        if (difference is null)
        {
            return null;
        }

        const string ShareNothing =
            "Let instances share nothing that changes: no static field, and no file of a fixed name.";
        return $"With another run going on beside it, {difference}. {Remedy(model, ifPlain: ShareNothing)}";
    }

    /// <summary>A generic module has only one way to carry state wrongly.</summary>
    private static string Remedy(TestModel model, string ifPlain) =>
        model.Subject.IsPlain ? ifPlain : "Keep what changes during a run in outputs and states, never in fields.";

    /// <summary>Two runs that take turns step by step, which exposes shared state without any luck.</summary>
    private static string? DifferenceInTurns(TestModel model, double[][] alone)
    {
        using ForwardRun runA = model.NewRun();
        using ForwardRun runB = model.NewRun();
        double[] valuesA = model.ValuesOf(A);
        double[] valuesB = model.ValuesOf(B);
        for (int position = 1; position <= model.Plan.Length; position++)
        {
            runA.EvaluateUnchecked(valuesA, position);
            runB.EvaluateUnchecked(valuesB, position);
        }

        return model.Difference(alone[A], model.ResultsOf(A, runA))
            ?? model.Difference(alone[B], model.ResultsOf(B, runB));
    }

    /// <summary>Two runs at the same moment, for what is shared only within a step.</summary>
    private static string? DifferenceOnThreads(TestModel model, double[][] alone)
    {
        using var bothReady = new Barrier(participantCount: 2);
        string?[] differences = Task.WhenAll(StartThread(A), StartThread(B)).GetAwaiter().GetResult();
        return differences[0] ?? differences[1];

        Task<string?> StartThread(int firstVariant) =>
            Task.Factory.StartNew(
                () => Race(model, alone, firstVariant, bothReady),
                CancellationToken.None,
                TaskCreationOptions.LongRunning,
                TaskScheduler.Default
            );
    }

    /// <summary>Runs the two variants in turn, until a result differs or the time is up.</summary>
    private static string? Race(TestModel model, double[][] alone, int variant, Barrier bothReady)
    {
        bothReady.SignalAndWait();
        using ForwardRun run = model.NewRun();
        long started = Stopwatch.GetTimestamp();
        while (true)
        {
            string? difference = model.Difference(alone[variant], model.ResultsOf(variant, run));
            if (difference is not null || Stopwatch.GetElapsedTime(started) > RaceDuration)
            {
                return difference;
            }

            variant = variant == A ? B : A;
        }
    }
}
