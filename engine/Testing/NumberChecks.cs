using CouplingEngine.Core.Numbers;

namespace CouplingEngine.Testing;

/// <summary>The checks that a generic module computes the same on every number type. Each returns what is wrong and what to change, or null.</summary>
internal static class NumberChecks
{
    private const double SlopeTolerance = 1e-4,
        LaneTolerance = 1e-8,
        Rounding = 1e-13;

    /// <summary>As shares of a knob's size. No one step suits both a sharp curve and a large offset.</summary>
    private static readonly double[] Steps = [1e-5, 1e-3, 1e-7];

    public static string? Gradients(TestModel trial)
    {
        double[] independents = trial.Independents(0);
        using var exact = GradientRun.Create(trial.Plan, trial.Monitor);
        using ForwardRun run = trial.NewRun();
        foreach (Quantity output in trial.Outputs)
        {
            HashSet<int> slots = [.. trial.Plan.Model.SlotsOf(output)];
            double[] gradient = new double[independents.Length];
            exact.Evaluate(independents, []);
            exact.Gradient([.. trial.Plan.Targets.Select(slot => slots.Contains(slot) ? 1.0 : 0)], gradient);
            double here = Sum(independents),
                size = slots.Sum(slot => Math.Abs(run[slot]));
            foreach (
                var (index, knob) in trial
                    .Knobs.Index()
                    .Where(knob => knob.Item.Independent.Action == VariableAction.Replace)
            )
            {
                double scale = knob.Scale > 0 ? knob.Scale : 1e-2;
                if (
                    !Steps.Any(share =>
                        Agrees(
                            gradient[index],
                            Slope(index, -share * scale),
                            Slope(index, share * scale),
                            Rounding * size / (share * scale)
                        )
                    )
                )
                {
                    return $"The derivative of '{output.Name}' by {knob.Name} is {gradient[index]:G6}, but finite differences give {Slope(index, Steps[0] * scale):G6}. "
                        + (
                            double.IsFinite(gradient[index])
                                ? "Compute it with T throughout: a double from T.Magnitude carries no derivative."
                                : "Keep the arguments of T.Sqrt, T.Log and T.Pow away from zero, also in a branch that T.Select drops."
                        );
                }
            }

            double Slope(int independent, double step) =>
                (
                    Sum([
                        .. independents[..independent],
                        independents[independent] + step,
                        .. independents[(independent + 1)..],
                    ]) - here
                ) / step;

            double Sum(double[] at)
            {
                run.EvaluateUnchecked(at);
                return slots.Sum(slot => run[slot]);
            }
        }

        return null;
    }

    public static string? Lanes(TestModel trial) =>
        (Lanes<Lanes>(trial) ?? Lanes<WideLanes>(trial)) is { } difference
            ? $"In one of several members that run at once, {difference}. Members differ, so choose between values with T.Select, not with a test on T.Magnitude."
            : null;

    /// <summary>At a kink, any slope between those of the two sides is right. A side outside the module's domain does not count.</summary>
    private static bool Agrees(double exact, double left, double right, double noise)
    {
        double low = double.MinNumber(left, right),
            high = double.MaxNumber(left, right),
            allowed = SlopeTolerance * Math.Abs(exact) + noise;
        return double.IsNaN(low) || (double.IsFinite(exact) && exact >= low - allowed && exact <= high + allowed);
    }

    private static string? Lanes<T>(TestModel trial)
        where T : struct, ILanes<T>
    {
        // The members lie far apart, so that they come to differ about any branch.
        double[] usual = trial.Independents(0);
        double[][] members =
        [
            .. Enumerable
                .Range(0, T.Count)
                .Select(lane =>
                    trial
                        .Independents(lane)
                        .Select(
                            (value, knob) =>
                                Math.Clamp(
                                    usual[knob] + 30 * (value - usual[knob]),
                                    trial.Knobs[knob].Min,
                                    trial.Knobs[knob].Max
                                )
                        )
                        .ToArray()
                ),
        ];
        using ForwardRun plain = trial.NewRun();
        double[][] expected = new double[T.Count][];
        for (int lane = 0; lane < T.Count; lane++)
        {
            (members[lane], expected[lane]) = Finite(plain, members[lane]) is { } results
                ? (members[lane], results)
                : (trial.Independents(lane), trial.Results(plain, lane));
        }

        using var run = new Run<T>(trial.Plan, trial.Monitor);
        for (int independent = 0; independent < usual.Length; independent++)
        {
            run.Set(independent, T.Load([.. members.Select(member => member[independent])]));
        }

        run.Evaluate();
        return expected
            .Select(
                (results, lane) =>
                    trial.Difference(results, [.. trial.Plan.Targets.Select(slot => run[slot][lane])], LaneTolerance)
            )
            .FirstOrDefault(difference => difference is not null);
    }

    /// <summary>The results, unless the independent variables lie outside the module's domain.</summary>
    private static double[]? Finite(ForwardRun run, double[] independents)
    {
        try
        {
            run.Evaluate(independents);
            return run.Targets();
        }
        catch (Exception error) when (error is RunException or InputException)
        {
            return null;
        }
    }
}
