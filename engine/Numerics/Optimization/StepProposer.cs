namespace CouplingEngine.Numerics.Optimization;

/// <summary>
/// Proposes the steps of <see cref="SequentialQuadratic"/>, by choosing the constant terms of the linearized
/// constraints for its quadratic program.
/// </summary>
internal sealed class StepProposer(QuadraticProgram program, Bounds bounds, double feasibilityTolerance)
{
    /// <summary>No step is proposed unless at least this share of the violations could be removed.</summary>
    private const double MinRemovableShare = 1.0 / 32;

    /// <summary>A step is short if it moves no variable by more than this share of its size.</summary>
    private const double MaxShortMove = 0.1;

    /// <summary>
    /// The next step, or null if the linearized constraints conflict. Far from the feasible set they may be out of
    /// reach, or within reach only of absurd steps. The step then aims to remove only a share of each violation: half
    /// of what could be removed (after Powell 1978).
    /// </summary>
    public QuadraticStep? Propose(Iterate current, double[] multipliers)
    {
        QuadraticStep? fullStep = StepRemoving(share: 1);
        if (current.Violation <= feasibilityTolerance)
        {
            return fullStep;
        }

        if (fullStep is not null)
        {
            bool isWellWithinReach = IsShort(fullStep.Step, current) || StepRemoving(share: 2) is not null;
            return isWellWithinReach ? fullStep : StepRemoving(share: 0.5);
        }

        for (double share = 0.5; share >= MinRemovableShare; share /= 2)
        {
            if (StepRemoving(share) is not null)
            {
                return StepRemoving(share / 2);
            }
        }

        return null;

        QuadraticStep? StepRemoving(double share) =>
            program.Solve(current, WithViolationsScaled(current.Constraints, share), multipliers);
    }

    /// <summary>
    /// The second-order correction (Fletcher 1982), without which curved constraints can refuse a good step. Returns
    /// null if the step is too long for that, or if the corrected constraints conflict.
    /// </summary>
    /// <param name="endOfStep">The point that the step leads to.</param>
    public double[]? CorrectStep(Iterate current, double[] multipliers, double[] step, Iterate endOfStep)
    {
        if (!IsShort(step, current))
        {
            return null;
        }

        // Each linearized constraint is shifted so that it has the true value at the end of the step.
        double[] values = new double[multipliers.Length];
        for (int j = 0; j < values.Length; j++)
        {
            if (current.Normals[j] is { } normal)
            {
                values[j] = endOfStep.Constraints[j] - Vectors.Dot(normal, step);
            }
        }

        return program.Solve(current, values, multipliers)?.Step;
    }

    private static double[] WithViolationsScaled(double[] constraints, double share)
    {
        double[] values = new double[constraints.Length];
        for (int j = 0; j < values.Length; j++)
        {
            values[j] = constraints[j] > 0 ? constraints[j] * share : constraints[j];
        }

        return values;
    }

    private bool IsShort(double[] step, Iterate current)
    {
        for (int i = 0; i < step.Length; i++)
        {
            if (Math.Abs(step[i]) > MaxShortMove * bounds.Size(current.Point, i))
            {
                return false;
            }
        }

        return true;
    }
}
