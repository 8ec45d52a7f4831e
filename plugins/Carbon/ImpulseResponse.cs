namespace CouplingEngine.Plugins.Carbon;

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
        where T : struct, IReal<T> =>
        step[Atmosphere] = step.IsFirst
            ? _pools.Start(step)
            : _pools.Advance(step, step.Previous(Emissions), lifetimeScale: 1);

    protected override void Configure(Clock clock) => _pools.Configure();
}
