namespace CouplingEngine.Plugins.Carbon;

/// <summary>
/// Maier-Reimer and Hasselmann (1987): of a pulse of carbon, the share G(s) = Σ aᵢ exp(−s/τᵢ) is still airborne after s
/// years. Each term is run as one pool, which equals the convolution of emissions with G.
/// </summary>
[Module(
    "carbon.impulse_response",
    "A response to emissions that is a sum of exponentials (Maier-Reimer and Hasselmann 1987).",
    Preset = "mrh1987"
)]
internal sealed class ImpulseResponse : CarbonCycle
{
    private readonly Pools _pools = new();

    [Phase]
    public void Advance<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        if (step.IsFirst)
        {
            step[Atmosphere] = _pools.Start(step);
            return;
        }

        step[Atmosphere] = _pools.Advance(step, step.Previous(Emissions), lifetimeScale: 1);
    }

    protected override void Configure(Clock clock) => _pools.Configure();
}
