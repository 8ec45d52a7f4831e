namespace CouplingEngine.Plugins.Carbon;

/// <summary>Parallel pools that each take a share of emissions and decay with a lifetime of their own.</summary>
internal sealed class Pools : Part
{
    private readonly Parameter _baseline = new("baseline", "GtC", "The atmosphere's carbon with empty pools.")
    {
        Min = 0,
    };
    private readonly ParameterList _initial = new("initial_pools", "GtC", "The carbon in each pool at the start.");
    private readonly StateList _pools = new("pools", "GtC", "The carbon in each pool.");

    public ParameterList Shares { get; } = new("shares", "1", "Each pool's share of emissions.") { Min = 0, Max = 1 };

    public ParameterList Lifetimes { get; } =
        new("lifetimes", "yr", "Each pool's lifetime; a very long one for what stays for good.") { Min = 0.01 };

    public void Configure()
    {
        _pools.Length = Shares.Count;
        foreach (
            ParameterList odd in new[] { Lifetimes, _initial }.Where(list => list.IsSet && list.Count != Shares.Count)
        )
        {
            throw new SettingException(
                odd.Name,
                $"'{odd.Name}' has {odd.Count} values, but there are {Shares.Count} shares. Give one for each pool."
            );
        }
    }

    /// <summary>Fills the pools of the first period, and returns the atmosphere's carbon.</summary>
    public T Start<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        step[_initial].CopyTo(step.Write(_pools));
        T atmosphere = step[_baseline];
        foreach (T pool in step[_initial])
        {
            atmosphere += pool;
        }

        return atmosphere;
    }

    /// <summary>Takes the exact step for emissions that are constant over it, and returns the atmosphere's carbon.</summary>
    public T Advance<T>(Step<T> step, T emissions, T lifetimeScale)
        where T : struct, IReal<T>
    {
        ReadOnlySpan<T> shares = step[Shares],
            lifetimes = step[Lifetimes],
            before = step.Previous(_pools);
        Span<T> after = step.Write(_pools);
        T atmosphere = step[_baseline];
        for (int i = 0; i < after.Length; i++)
        {
            T lifetime = lifetimeScale * lifetimes[i],
                steady = shares[i] * lifetime * emissions;
            atmosphere += after[i] = before[i] - (steady - before[i]) * T.ExpM1(-step.Years / lifetime);
        }

        return atmosphere;
    }

    public T Excess<T>(Step<T> step, T atmosphere)
        where T : struct, IReal<T> => atmosphere - step[_baseline];
}
