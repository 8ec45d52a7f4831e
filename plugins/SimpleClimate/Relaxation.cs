namespace CouplingEngine.Plugins.SimpleClimate;

/// <summary>One box that closes a share of its distance from equilibrium each year.</summary>
internal abstract class Relaxation() : TemperatureResponse("K")
{
    private readonly StateList _share = new("share_closed", "1", "The share of the distance that a year closes.")
    {
        Length = 1,
        Constant = true,
    };

    protected override int? DefaultStep => 1;

    [Phase]
    public void Warm<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        if (step.IsFirst)
        {
            step.Write(_share)[0] = ShareClosed(step);
            step[Surface] = step[InitialSurface];
            return;
        }

        T surface = step.Previous(Surface),
            equilibrium = Forcing.OverStep(step) / step[Feedback.Damping];
        for (int year = 0; year < step.Years; year++)
        {
            surface += step[_share][0] * (equilibrium - surface);
        }

        step[Surface] = surface;
    }

    protected abstract T ShareClosed<T>(Step<T> step)
        where T : struct, IReal<T>;
}

[Module(
    "climate.fund",
    "The response of FUND 3.5: one box that is slower the more sensitive it is (Marten 2011).",
    Preset = "marten2011"
)]
internal sealed class FundResponse : Relaxation
{
    private readonly Parameter _intercept = new(
        "timescale_intercept",
        "yr",
        "The relaxation time is this plus the slope over the damping, and at least a year."
    );
    private readonly Parameter _slope = new(
        "timescale_slope",
        "yr W/m2/K",
        "The rise of the relaxation time with the inverse of the damping."
    );

    protected override T ShareClosed<T>(Step<T> step) =>
        1 / T.Max(1, step[_intercept] + step[_slope] / step[Feedback.Damping]);
}

[Module(
    "climate.page",
    "The response of PAGE2002: one box whose pace does not depend on its sensitivity (Marten 2011).",
    Preset = "marten2011"
)]
internal sealed class PageResponse : Relaxation
{
    private readonly Parameter _timescale = new("timescale", "yr", "The relaxation time.") { Min = 0.01 };

    protected override T ShareClosed<T>(Step<T> step) => -T.ExpM1(-1 / step[_timescale]);
}
