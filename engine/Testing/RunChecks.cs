using System.Diagnostics;

namespace CouplingEngine.Testing;

/// <summary>The checks on plain runs. Each returns what is wrong and what to change, or null.</summary>
internal static class RunChecks
{
    private const int A = 0,
        B = 1;
    private const string KeepNoFields = "Keep what changes during a run in outputs and states, never in fields.";
    private static readonly TimeSpan Racing = TimeSpan.FromMilliseconds(50);

    public static string? Outputs(TestModel trial)
    {
        if (trial.Outputs.FirstOrDefault(output => !trial.Plan.Model.PeriodsOf(output).Any()) is { } unwritten)
        {
            return $"'{unwritten.Name}' is never written. Write it in a phase, remove it, or set InUse = false where the settings have no use for it.";
        }

        trial.Results(A);
        return null;
    }

    public static string? Repeat(TestModel trial)
    {
        using ForwardRun run = trial.Anew().NewRun();
        double[] first = trial.Results(run, A),
            other = trial.Results(run, B),
            again = trial.Results(run, A);
        return (trial.Difference(first, again) ?? trial.Difference(trial.Anew().Results(B), other)) is { } difference
            ? $"After another run on the same instance, {difference}. "
                + (
                    trial.Subject.IsPlain
                        ? "Reset all state in the first period, and seed any random numbers there."
                        : KeepNoFields
                )
            : null;
    }

    public static string? Split(TestModel trial)
    {
        double[] whole = trial.Results(A);
        foreach (int position in new[] { trial.Plan.Length / 3, 2 * trial.Plan.Length / 3 }.Distinct())
        {
            using ForwardRun before = trial.NewRun(),
                after = trial.Anew().NewRun();
            before.Evaluate(trial.Independents(A), position);
            after.Restore(before.Save());
            if (trial.Difference(whole, trial.Results(after, A)) is { } difference)
            {
                return $"In a run that is saved and continued on another instance, {difference}. "
                    + (
                        trial.Subject.IsPlain
                            ? "Let Save and Restore carry everything that later periods need."
                            : KeepNoFields
                    );
            }
        }

        return null;
    }

    public static string? Parallel(TestModel trial)
    {
        double[][] alone = [trial.Results(A), trial.Results(B)];
        return (InTurns(trial, alone) ?? OnThreads(trial, alone)) is { } difference
            ? $"With another run going on beside it, {difference}. "
                + (
                    trial.Subject.IsPlain
                        ? "Let instances share nothing that changes: no static field, and no file of a fixed name."
                        : KeepNoFields
                )
            : null;
    }

    /// <summary>Two runs that take turns step by step, which exposes shared state without any luck.</summary>
    private static string? InTurns(TestModel trial, double[][] alone)
    {
        using ForwardRun a = trial.NewRun(),
            b = trial.NewRun();
        double[] ofA = trial.Independents(A),
            ofB = trial.Independents(B);
        for (int position = 1; position <= trial.Plan.Length; position++)
        {
            a.EvaluateUnchecked(ofA, position);
            b.EvaluateUnchecked(ofB, position);
        }

        return trial.Difference(alone[A], trial.Results(a, A)) ?? trial.Difference(alone[B], trial.Results(b, B));
    }

    /// <summary>Two runs at the same moment, for what is shared only within a step.</summary>
    private static string? OnThreads(TestModel trial, double[][] alone)
    {
        using var start = new Barrier(2);
        return Task.WhenAll(Race(A), Race(B))
            .GetAwaiter()
            .GetResult()
            .FirstOrDefault(difference => difference is not null);

        Task<string?> Race(int first) =>
            Task.Factory.StartNew(
                () =>
                {
                    start.SignalAndWait();
                    using ForwardRun run = trial.NewRun();
                    long since = Stopwatch.GetTimestamp();
                    string? difference = null;
                    for (int variant = first; difference is null; variant = A + B - variant)
                    {
                        difference = trial.Difference(alone[variant], trial.Results(run, variant));
                        if (Stopwatch.GetElapsedTime(since) > Racing)
                        {
                            break;
                        }
                    }

                    return difference;
                },
                CancellationToken.None,
                TaskCreationOptions.LongRunning,
                TaskScheduler.Default
            );
    }
}
