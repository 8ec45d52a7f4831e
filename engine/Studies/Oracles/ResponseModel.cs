using CouplingEngine.Numerics.Responses;

namespace CouplingEngine.Studies.Oracles;

/// <summary>The limits as linear functions of the master's coordinates, and when to measure their slopes again.</summary>
internal sealed class ResponseModel(CapSpace space, ImpactSlopes slopes)
{
    /// <summary>The error, as a share of the change since differences were taken, beyond which they are taken again.</summary>
    private const double TrustedError = 0.1;

    /// <summary>Within this share of the box, new differences would differ by little more than their noise.</summary>
    private const double Nearby = 0.05;

    /// <summary>The real runs that one set of step responses gets to close the gap.</summary>
    private const int RunsPerMeasurement = 4;

    /// <summary>The sets of step responses, after the first rough one, before differences take over.</summary>
    private const int MostMeasurements = 2;

    /// <summary>The model as it was when its slopes were measured.</summary>
    private LinearResponse? _measured;

    private int _runsSinceMeasured;
    private int _stepMeasurements;

    /// <summary>The model through the latest real run; null before the first.</summary>
    public LinearResponse? Current { get; private set; }

    /// <summary>Whether the slopes come from a single step response, far from the answer.</summary>
    public bool IsRough { get; private set; }

    /// <summary>Whether step responses will be measured from the next run, whatever it shows.</summary>
    public bool AwaitsSteps => slopes.UsesSteps && (Current is null || IsRough);

    /// <summary>Whether two runs have corrected these step responses, so that what error is left is mostly noise.</summary>
    public bool HasHadTimeToSettle => slopes.UsesSteps && _runsSinceMeasured >= 2;

    /// <summary>Moves the model through a real run, with new slopes if the old ones no longer serve.</summary>
    public async Task TakeInAsync(ImpactQuery run, double[] excess)
    {
        _runsSinceMeasured++;
        if (Current is not null && !NeedsSlopes(run.Point, excess))
        {
            Current = Current.WithAnchor(run.Point, excess);
            return;
        }

        if (slopes.UsesSteps && _stepMeasurements == MostMeasurements)
        {
            slopes.UseDifferences("step responses did not close the gap");
        }

        bool roughly = Current is null;
        Current = _measured = new LinearResponse(run.Point, excess, await slopes.AtAsync(run, roughly));
        IsRough = roughly && slopes.UsesSteps;
        _stepMeasurements += roughly ? 0 : 1;
        _runsSinceMeasured = 0;
    }

    private bool NeedsSlopes(double[] point, double[] excess)
    {
        if (slopes.UsesSteps)
        {
            return IsRough || _runsSinceMeasured >= RunsPerMeasurement;
        }

        return DistanceFromMeasured(point) >= Nearby && !HasPredicted(point, excess);
    }

    /// <summary>The largest move of a cap, as a share of its range.</summary>
    private double DistanceFromMeasured(double[] point) =>
        Enumerable
            .Range(0, point.Length)
            .Max(cap =>
                Math.Abs(point[cap] - _measured!.Inputs[cap]) / Math.Max(space.Upper[cap] - space.Lower[cap], 1e-300)
            );

    /// <summary>Whether the slopes foresaw the limits that matter: those that are broken, and the one expected to be nearest.</summary>
    private bool HasPredicted(double[] point, double[] observed)
    {
        double[] expected = Current!.Predict(point);
        double[] fromSlopes = _measured!.Predict(point);
        double Error(int limit) => Math.Abs(observed[limit] - fromSlopes[limit]);
        double Change(int limit) => Math.Abs(observed[limit] - _measured.Outputs[limit]);

        return Enumerable
            .Range(0, observed.Length)
            .Where(limit => observed[limit] > 0 || expected[limit] == expected.Max())
            .All(limit => Error(limit) <= TrustedError * Change(limit));
    }
}
