namespace CouplingEngine.Numerics.CuttingPlanes;

/// <summary>A point with the oracle's answer there.</summary>
internal sealed record QueriedPoint(double[] Point, OracleAnswer Answer)
{
    /// <summary>The objective, which every feasible point has.</summary>
    public double Value => Answer.Objective!.Value;

    /// <summary>The most that a function can be here, or null if the answer does not tell.</summary>
    /// <param name="function">As in <see cref="Cut.Function"/>.</param>
    public double? HighestPossibleValue(int function)
    {
        if (function == Cut.Objective)
        {
            return Answer.Objective?.Value + Answer.ObjectiveError;
        }

        // The domain counts as a limit, which is met wherever the objective has a value.
        if (function == Violation.Domain)
        {
            return Answer.Objective is null ? null : 0;
        }

        bool isKnown = function < Answer.Limits.Count && double.IsFinite(Answer.Limits[function]);
        return isKnown ? Answer.Limits[function] : null;
    }
}
