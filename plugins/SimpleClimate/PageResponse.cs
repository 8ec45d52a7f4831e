namespace CouplingEngine.Plugins.SimpleClimate;

/// <summary>
/// PAGE2002 as in Marten (2011): a year closes the share 1 − exp(−1/τ), with a fixed relaxation time τ.
/// </summary>
[Module(
    "climate.page",
    "The response of PAGE2002: one box whose pace does not depend on its sensitivity (Marten 2011).",
    Preset = "marten2011"
)]
internal sealed class PageResponse : Relaxation
{
    private readonly Parameter _timescale = new("timescale", "yr", "The relaxation time.") { Min = 0.01 };

    protected override T ShareClosedPerYear<T>(Step<T> step) => -T.ExpM1(-1 / step[_timescale]);
}
