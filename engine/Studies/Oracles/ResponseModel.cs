using CouplingEngine.Numerics.Responses;

namespace CouplingEngine.Studies.Oracles;

/// <summary>
/// The limits as linear functions of the master's coordinates, and when to measure their slopes again.
/// </summary>
internal sealed class ResponseModel(CapSpace space, ImpactSlopes slopes)
{
    /// <summary>
    /// The error, as a share of the change since differences were taken, beyond which they are taken again.
    /// </summary>
    private const double TrustedError = 0.1;

    /// <summary>Within this share of the box, new differences would differ by little more than their noise.</summary>
    private const double NearbyShare = 0.05;

    /// <summary>The real runs that one set of step responses gets to close the gap.</summary>
    private const int RunsPerMeasurement = 4;

    /// <summary>
    /// Once so many runs have corrected a set of step responses, the error that is left is mostly noise.
    /// </summary>
    private const int RunsUntilOnlyNoise = 2;

    /// <summary>The sets of step responses, after the first rough one, before differences take over.</summary>
    private const int MaxStepMeasurements = 2;

    /// <summary>Stands for the width of a cap that cannot move, to avoid a division by zero.</summary>
    private const double SmallestWidth = 1e-300;

    /// <summary>The model as it was when its slopes were measured.</summary>
    private LinearResponse? _asMeasured;

    private int _runsSinceMeasured;
    private int _fullMeasurements;

    /// <summary>The model through the latest real run; null before the first.</summary>
    public LinearResponse? Current { get; private set; }

    /// <summary>Whether the slopes come from a single step response, far from the answer.</summary>
    public bool IsRough { get; private set; }

    /// <summary>Whether step responses will be measured from the next run, whatever it shows.</summary>
    public bool AwaitsSteps => slopes.UsesSteps && (Current is null || IsRough);

    public bool ErrorIsMostlyNoise => slopes.UsesSteps && _runsSinceMeasured >= RunsUntilOnlyNoise;

    /// <summary>Moves the model through a real run, with new slopes if the old ones no longer serve.</summary>
    public async Task UpdateAsync(ImpactQuery run, double[] excess)
    {
        _runsSinceMeasured++;
        if (Current is not null && !NeedsNewSlopes(run.Point, excess))
        {
            Current = Current.WithAnchor(run.Point, excess);
            return;
        }

        if (slopes.UsesSteps && _fullMeasurements == MaxStepMeasurements)
        {
            slopes.UseDifferences("step responses did not close the gap");
        }

        bool isFirst = Current is null;
        double[][] newSlopes = await slopes.MeasureAsync(run, roughly: isFirst);
        _asMeasured = new LinearResponse(run.Point, excess, newSlopes);
        Current = _asMeasured;
        IsRough = isFirst && slopes.UsesSteps;
        _runsSinceMeasured = 0;
        if (!isFirst)
        {
            _fullMeasurements++;
        }
    }

    private bool NeedsNewSlopes(double[] point, double[] excess)
    {
        if (slopes.UsesSteps)
        {
            return IsRough || _runsSinceMeasured >= RunsPerMeasurement;
        }

        return DistanceFromMeasured(point) >= NearbyShare && !HasPredicted(point, excess);
    }

    /// <summary>The largest move of a cap, as a share of its range.</summary>
    private double DistanceFromMeasured(double[] point)
    {
        return Enumerable.Range(0, point.Length).Max(RelativeMove);

        double RelativeMove(int cap)
        {
            double move = Math.Abs(point[cap] - _asMeasured!.Inputs[cap]);
            return move / Math.Max(space.Width(cap), SmallestWidth);
        }
    }

    /// <summary>
    /// Whether the slopes foresaw the limits that matter: those that are broken, and the one expected to be nearest.
    /// </summary>
    private bool HasPredicted(double[] point, double[] observed)
    {
        double[] expected = Current!.Predict(point);
        double[] fromSlopesAlone = _asMeasured!.Predict(point);
        return Enumerable.Range(0, observed.Length).Where(Matters).All(IsPredicted);

        bool Matters(int limit) => observed[limit] > 0 || expected[limit] == expected.Max();

        bool IsPredicted(int limit)
        {
            double error = Math.Abs(observed[limit] - fromSlopesAlone[limit]);
            double change = Math.Abs(observed[limit] - _asMeasured.Outputs[limit]);
            return error <= TrustedError * change;
        }
    }
}
