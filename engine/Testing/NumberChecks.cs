using CouplingEngine.Core.Numbers;

namespace CouplingEngine.Testing;

/// <summary>The checks that a generic module computes the same on every number type. Each returns what is wrong and what to change, or null.</summary>
internal static class NumberChecks
{
    private const double SlopeTolerance = 1e-4, LaneTolerance = 1e-8, Rounding = 1e-13;

    /// <summary>As shares of a knob's size. No one step suits both a sharp curve and a large offset.</summary>
    private static readonly double[] Steps = [1e-5, 1e-3, 1e-7];

    public static string? Gradients(Trial trial)
    {
        double[] levers = trial.Levers(0);
        using var exact = GradientRun.For(trial.Plan, trial.Supervision);
        using PlainRun run = trial.NewRun();
        foreach (Quantity output in trial.Outputs)
        {
            HashSet<int> slots = [.. trial.Plan.Model.SlotsOf(output)];
            double[] gradient = new double[levers.Length];
            exact.Evaluate(levers, []);
            exact.Gradient([.. trial.Plan.Targets.Select(slot => slots.Contains(slot) ? 1.0 : 0)], gradient);
            double here = Sum(levers), size = slots.Sum(slot => Math.Abs(run[slot]));
            foreach (var (index, knob) in trial.Knobs.Index().Where(knob => knob.Item.Lever.Action == LeverAction.Replace))
            {
                double scale = knob.Scale > 0 ? knob.Scale : 1e-2;
                if (!Steps.Any(share => Agrees(gradient[index], Slope(index, -share * scale), Slope(index, share * scale), Rounding * size / (share * scale))))
                {
                    return $"The derivative of '{output.Name}' by {knob.Name} is {gradient[index]:G6}, but finite differences give {Slope(index, Steps[0] * scale):G6}. "
                        + (double.IsFinite(gradient[index])
                            ? "Compute it with T throughout: a double from T.Magnitude carries no derivative."
                            : "Keep the arguments of T.Sqrt, T.Log and T.Pow away from zero, also in a branch that T.Select drops.");
                }
            }

            double Slope(int lever, double step) => (Sum([.. levers[..lever], levers[lever] + step, .. levers[(lever + 1)..]]) - here) / step;

            double Sum(double[] at)
            {
                run.EvaluateUnchecked(at);
                return slots.Sum(slot => run[slot]);
            }
        }

        return null;
    }

    public static string? Lanes(Trial trial) => (Lanes<Lanes>(trial) ?? Lanes<WideLanes>(trial)) is { } difference
        ? $"In one of several members that run at once, {difference}. Members differ, so choose between values with T.Select, not with a test on T.Magnitude."
        : null;

    /// <summary>At a kink, any slope between those of the two sides is right. A side outside the module's domain does not count.</summary>
    private static bool Agrees(double exact, double left, double right, double noise)
    {
        double low = double.MinNumber(left, right), high = double.MaxNumber(left, right), allowed = SlopeTolerance * Math.Abs(exact) + noise;
        return double.IsNaN(low) || (double.IsFinite(exact) && exact >= low - allowed && exact <= high + allowed);
    }

    private static string? Lanes<T>(Trial trial) where T : struct, ILanes<T>
    {
        // The members lie far apart, so that they come to differ about any branch.
        double[] usual = trial.Levers(0);
        double[][] members = [.. Enumerable.Range(0, T.Count).Select(lane => trial.Levers(lane)
            .Select((value, knob) => Math.Clamp(usual[knob] + 30 * (value - usual[knob]), trial.Knobs[knob].Min, trial.Knobs[knob].Max)).ToArray())];
        using PlainRun plain = trial.NewRun();
        double[][] expected = new double[T.Count][];
        for (int lane = 0; lane < T.Count; lane++)
        {
            (members[lane], expected[lane]) = Finite(plain, members[lane]) is { } results ? (members[lane], results) : (trial.Levers(lane), trial.Results(plain, lane));
        }

        using var run = new Run<T>(trial.Plan, trial.Supervision);
        for (int lever = 0; lever < usual.Length; lever++)
        {
            run.Set(lever, T.Load([.. members.Select(member => member[lever])]));
        }

        run.Evaluate();
        return expected.Select((results, lane) => trial.Difference(results, [.. trial.Plan.Targets.Select(slot => run[slot][lane])], LaneTolerance)).FirstOrDefault(difference => difference is not null);
    }

    /// <summary>The results, unless the levers lie outside the module's domain.</summary>
    private static double[]? Finite(PlainRun run, double[] levers)
    {
        try
        {
            run.Evaluate(levers);
            return run.Targets();
        }
        catch (Exception error) when (error is RunException or InputException)
        {
            return null;
        }
    }
}
