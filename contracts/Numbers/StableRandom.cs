namespace CouplingEngine.Contracts;

/// <summary>
/// A <see cref="Random"/> on <see cref="SplitMix64"/>. It overrides every virtual method, since .NET does not promise
/// that its own algorithms stay the same.
/// </summary>
internal sealed class StableRandom(long seed) : Random(Seed: 0)
{
    /// <summary>The significant bits of a float.</summary>
    private const int SingleBits = 24;

    private SplitMix64 _generator = new((ulong)seed);

    public override double NextDouble() => _generator.NextUniform();

    public override float NextSingle() => (float)Next(1 << SingleBits) / (1 << SingleBits);

    public override int Next() => Next(int.MaxValue);

    public override int Next(int maxValue) => (int)NextInt64(maxValue);

    public override int Next(int minValue, int maxValue) => (int)NextInt64(minValue, maxValue);

    public override long NextInt64() => NextInt64(long.MaxValue);

    public override long NextInt64(long maxValue)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(maxValue);
        return NextInt64(0, maxValue);
    }

    public override long NextInt64(long minValue, long maxValue)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(minValue, maxValue);
        ulong count = (ulong)(maxValue - minValue);
        return count == 0 ? minValue : minValue + (long)NextBelow(count);
    }

    public override void NextBytes(byte[] buffer)
    {
        ArgumentNullException.ThrowIfNull(buffer);
        NextBytes(buffer.AsSpan());
    }

    public override void NextBytes(Span<byte> buffer)
    {
        for (int index = 0; index < buffer.Length; index++)
        {
            buffer[index] = (byte)_generator.NextBits();
        }
    }

    protected override double Sample() => NextDouble();

    /// <summary>Rejects bits beyond the last whole multiple of the count, which would favor low values.</summary>
    private ulong NextBelow(ulong count)
    {
        ulong limit = ulong.MaxValue / count * count;
        ulong bits = _generator.NextBits();
        while (bits >= limit)
        {
            bits = _generator.NextBits();
        }

        return bits % count;
    }
}
