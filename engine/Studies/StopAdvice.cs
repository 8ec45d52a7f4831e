using CouplingEngine.Numerics.CuttingPlanes;
using CouplingEngine.Numerics.Optimization;

namespace CouplingEngine.Studies;

/// <summary>Why a solver stopped short of an optimum, and what the user can do about it.</summary>
internal static class StopAdvice
{
    public static string For(Solution solution) =>
        solution.Stop switch
        {
            SolverStop.IterationLimit => "Raise study.max_iterations, or look for extreme parameters.",

            SolverStop.NoFiniteStart => "The model has no finite slopes at the start. "
                + "Narrow the bounds of the controls, away from a root or a logarithm of zero.",

            SolverStop.EdgeOfDomain => EdgeOfDomain(solution.Obstacle),

            _ => "No step gained what the slopes promised. Look for a module whose results jump or are noisy, "
                + "or for limits that can barely be met; "
                + "narrower bounds on the controls or an earlier time.end may help.",
        };

    public static string For(AccpmResult result) =>
        result.Stop switch
        {
            AccpmStop.QueryLimit => "Raise study.max_queries or study.tolerance.",

            AccpmStop.PrecisionLimit => $"The cuts leave no room for a new query{AtGap(result)}. "
                + "Raise study.tolerance or study.absolute_tolerance, or narrow study.coupling.min and max.",

            AccpmStop.ConflictingCuts => "The cuts exclude every point. Check the slopes that the modules give, "
                + "loosen a limit that can barely be met, or give study.coupling.start a point within the limits.",

            AccpmStop.LimitWithoutSlope => "A broken limit has no slope, so it shows no way back. "
                + "Limit a smoother quantity, or lower study.coupling.max to where the limit responds.",

            _ => $"Searches about the best point did not confirm it{AtGap(result)}: "
                + "the answers are noisy or far from convex. "
                + "Raise study.tolerance, use fewer study.coupling.years, or try other study.coupling.coordinates.",
        };

    public static string EdgeOfDomain(string? obstacle)
    {
        string cause = $"Better policies lead to where the model gives no numbers. {obstacle}".TrimEnd();
        return $"{cause} Keep the search away from there with a bound in study.limits, "
            + "or with narrower bounds on the controls.";
    }

    private static string AtGap(AccpmResult result)
    {
        double? gap = result.Value - result.Bound;
        return gap is null ? "" : $", at a gap of {gap:G2}";
    }
}
