namespace CouplingEngine.Contracts;

/// <summary>
/// The generator SplitMix64 (Steele et al. 2014), with its constants. Results of stochastic modules depend on every bit
/// of it, so it must not change.
/// </summary>
internal struct SplitMix64(ulong seed)
{
    /// <summary>The odd number nearest to 2^64 over the golden ratio.</summary>
    private const ulong Increment = 0x9E3779B97F4A7C15;

    /// <summary>The bits in the fraction of a double.</summary>
    private const int FractionBits = 52;

    private ulong _state = seed;

    /// <summary>Scrambles a number, one to one: the first output of the generator with that seed.</summary>
    public static ulong Hash(ulong bits) => new SplitMix64(bits).NextBits();

    public ulong NextBits()
    {
        _state += Increment;
        ulong bits = _state;
        bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
        return bits ^ (bits >> 31);
    }

    /// <summary>The midpoint of one of 2^52 equal intervals, which is exact, and never 0 or 1.</summary>
    public double NextUniform()
    {
        ulong interval = NextBits() >> (64 - FractionBits);
        return (interval + 0.5) / (1L << FractionBits);
    }

    /// <summary>A standard normal number (Box and Muller 1958).</summary>
    public double NextNormal()
    {
        double radius = Math.Sqrt(-2 * Math.Log(NextUniform()));
        double angle = 2 * Math.PI * NextUniform();
        return radius * Math.Cos(angle);
    }
}
