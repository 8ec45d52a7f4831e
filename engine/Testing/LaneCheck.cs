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
        // As in a sample, each lane has random numbers of its own.
        RandomSlot[] noise = RandomSlot.All([model.Subject], seed: 0);
        IndependentVariable[] independents = [.. model.Plan.Independents, .. noise.Select(slot => slot.Independent)];
        var plan = new Plan(model.Plan.Model, independents, model.Plan.Targets);

        using var singleRun = new ForwardRun(plan, model.Monitor);
        Draw[] draws = [.. Enumerable.Range(0, T.Count).Select(lane => RunAlone(model, singleRun, noise, lane))];

        using var run = new Run<T>(plan, model.Monitor);
        for (int index = 0; index < independents.Length; index++)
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
    private static Draw RunAlone(TestModel model, ForwardRun run, RandomSlot[] noise, int variant)
    {
        double[] randomNumbers = [.. noise.Select(slot => slot.ValueIn(draw: variant))];
        double[] values = model.ValuesOf(variant);
        double[] near = [.. values, .. randomNumbers];
        double[] far = [.. model.VariedNumbers.Zip(values, Exaggerate), .. randomNumbers];
        try
        {
            run.Evaluate(far);
            return new Draw(far, run.Targets());
        }
        catch (Exception error) when (error is RunException or InputException)
        {
            run.Evaluate(near);
            return new Draw(near, run.Targets());
        }
    }

    private static double Exaggerate(VariedNumber number, double value) =>
        number.Clamp(number.Usual + Spread * (value - number.Usual));

    private sealed record Draw(double[] Values, double[] Results);
}
