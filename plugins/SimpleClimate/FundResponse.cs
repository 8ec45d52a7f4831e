namespace CouplingEngine.Plugins.SimpleClimate;

/// <summary>
/// FUND 3.5 as in Marten (2011): a year closes the share 1/τ, with a relaxation time τ that is linear in the
/// sensitivity.
/// </summary>
[Module(
    "climate.fund",
    "The response of FUND 3.5: one box that is slower the more sensitive it is (Marten 2011).",
    Preset = "marten2011"
)]
internal sealed class FundResponse : Relaxation
{
    private readonly Parameter _timescaleIntercept = new(
        "timescale_intercept",
        "yr",
        "The relaxation time is this plus the slope over the damping, and at least a year."
    );

    private readonly Parameter _timescaleSlope = new(
        "timescale_slope",
        "yr W/m2/K",
        "The rise of the relaxation time with the inverse of the damping."
    );

    protected override T ShareClosedPerYear<T>(Step<T> step)
    {
        T relaxationTime = step[_timescaleIntercept] + step[_timescaleSlope] / step[Feedback.Damping];

        // A time below one year would overshoot the equilibrium.
        return 1 / T.Max(1, relaxationTime);
    }
}
