namespace CouplingEngine.Plugins.Carbon;

/// <summary>Parallel pools that each take a share of emissions and decay with a lifetime of their own.</summary>
internal sealed class Pools : Part
{
    private readonly Parameter _baseline = new("baseline", "GtC", "The atmosphere's carbon with empty pools.")
    {
        Min = 0,
    };

    private readonly ParameterList _initialPools = new("initial_pools", "GtC", "The carbon in each pool at the start.");
    private readonly StateList _pools = new("pools", "GtC", "The carbon in each pool.");

    public ParameterList Shares { get; } = new("shares", "1", "Each pool's share of emissions.") { Min = 0, Max = 1 };

    public ParameterList Lifetimes { get; } =
        new("lifetimes", "yr", "Each pool's lifetime; a very long one for what stays for good.") { Min = 0.01 };

    public void Configure()
    {
        _pools.Length = Shares.Count;
        Boxes.RequireSameLength(Lifetimes, Shares, boxWord: "pool");
        Boxes.RequireSameLength(_initialPools, Shares, boxWord: "pool");
    }

    /// <summary>Fills the pools of the first period, and returns the atmosphere's carbon.</summary>
    public T Start<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        step[_initialPools].CopyTo(step.Write(_pools));
        T atmosphere = step[_baseline];
        foreach (T pool in step[_initialPools])
        {
            atmosphere += pool;
        }

        return atmosphere;
    }

    /// <summary>
    /// Takes the exact step for emissions that are constant over it, and returns the atmosphere's carbon.
    /// </summary>
    /// <remarks>
    /// Pool i follows dRᵢ/dt = aᵢ E − Rᵢ/(α τᵢ), with its share aᵢ of the emissions E, its lifetime τᵢ and the lifetime
    /// scale α.
    /// </remarks>
    public T Advance<T>(Step<T> step, T emissions, T lifetimeScale)
        where T : struct, IReal<T>
    {
        ReadOnlySpan<T> shares = step[Shares];
        ReadOnlySpan<T> lifetimes = step[Lifetimes];
        ReadOnlySpan<T> before = step.Previous(_pools);
        Span<T> after = step.Write(_pools);

        T atmosphere = step[_baseline];
        for (int pool = 0; pool < after.Length; pool++)
        {
            T lifetime = lifetimeScale * lifetimes[pool];
            T equilibrium = shares[pool] * lifetime * emissions;
            T carbon = Boxes.Relax(before[pool], equilibrium, lifetime, step.Years);
            after[pool] = carbon;
            atmosphere += carbon;
        }

        return atmosphere;
    }

    /// <summary>The part of the atmosphere's carbon that is in the pools.</summary>
    public T AboveBaseline<T>(Step<T> step, T atmosphere)
        where T : struct, IReal<T> => atmosphere - step[_baseline];
}
