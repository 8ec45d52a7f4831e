using CouplingEngine.Core.Numbers;

namespace CouplingEngine.Testing;

/// <summary>
/// Holds the draws that a generic module computes at once, one in each vector lane, against single runs.
/// </summary>
internal static class LaneCheck
{
    private const double Tolerance = 1e-8;

    /// <summary>
    /// Draws lie this many times further apart than the model's variants, so that they differ about any branch.
    /// </summary>
    private const double Spread = 30;

    /// <summary>What is wrong and what to change; null if nothing is.</summary>
    public static string? FindProblem(TestModel model)
    {
        string? difference = FindDifference<Lanes>(model) ?? FindDifference<WideLanes>(model);
        if (difference is null)
        {
            return null;
        }

        return $"In one of several members that run at once, {difference}. "
            + "Members differ, so choose between values with T.Select, not with a test on T.Magnitude.";
    }

    private static string? FindDifference<T>(TestModel model)
        where T : struct, ILanes<T>
    {
        using ForwardRun singleRun = model.NewRun();
        Draw[] draws = [.. Enumerable.Range(0, T.Count).Select(lane => RunAlone(model, singleRun, variant: lane))];

        using var run = new Run<T>(model.Plan, model.Monitor);
        for (int index = 0; index < model.VariedNumbers.Length; index++)
        {
            run.Set(index, T.Load([.. draws.Select(draw => draw.Values[index])]));
        }

        run.Evaluate();
        foreach (var (lane, draw) in draws.Index())
        {
            double[] inLane = [.. model.Plan.Targets.Select(slot => run[slot][lane])];
            if (model.Difference(draw.Results, inLane, Tolerance) is { } difference)
            {
                return difference;
            }
        }

        return null;
    }

    /// <summary>
    /// Runs a draw far from the usual values, or a near one if the far one lies outside the module's domain.
    /// </summary>
    private static Draw RunAlone(TestModel model, ForwardRun run, int variant)
    {
        double[] near = model.ValuesOf(variant);
        double[] far = [.. model.VariedNumbers.Zip(near, Exaggerate)];
        try
        {
            run.Evaluate(far);
            return new Draw(far, run.Targets());
        }
        catch (Exception error) when (error is RunException or InputException)
        {
            return new Draw(near, model.ResultsOf(variant, run));
        }
    }

    private static double Exaggerate(VariedNumber number, double value) =>
        number.Clamp(number.Usual + Spread * (value - number.Usual));

    private sealed record Draw(double[] Values, double[] Results);
}
