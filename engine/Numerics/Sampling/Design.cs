using System.Numerics;

namespace CouplingEngine.Numerics.Sampling;

internal enum DesignKind
{
    /// <summary>Independent draws.</summary>
    Random,

    /// <summary>Each dimension has one draw in each of as many equal strata as there are draws (McKay et al. 1979).</summary>
    LatinHypercube,

    /// <summary>The midpoints of equal strata, in every combination.</summary>
    Grid,
}

/// <summary>Points strictly inside the unit cube. Each follows from the seed and its own number, so they can be made anywhere and in any order.</summary>
/// <param name="dimensions">Matters to a grid only.</param>
internal sealed class Design(DesignKind kind, int draws, int dimensions, int seed)
{
    private const int FeistelRounds = 8;

    /// <summary>The number of values that a grid gives each dimension. Its power is the number of draws, if they make a grid at all.</summary>
    public int Levels { get; } = (int)Math.Round(Math.Pow(draws, 1.0 / Math.Max(dimensions, 1)));

    public double this[int draw, int dimension]
    {
        get
        {
            if (kind == DesignKind.Grid)
            {
                return (draw / (int)Math.Pow(Levels, dimensions - 1 - dimension) % Levels + 0.5) / Levels;
            }

            ulong stream = Mix(Mix((ulong)seed) + (ulong)dimension);
            double random = Math.ScaleB((Mix(stream ^ Mix((ulong)draw)) >> 12) + 0.5, -52);
            return kind == DesignKind.Random
                ? random
                : Math.Min((Shuffle(draw, ~stream) + random) / draws, Math.BitDecrement(1));
        }
    }

    /// <summary>The output function of SplitMix64 (Steele et al. 2014).</summary>
    private static ulong Mix(ulong x)
    {
        x += 0x9E3779B97F4A7C15;
        x = (x ^ (x >> 30)) * 0xBF58476D1CE4E5B9;
        x = (x ^ (x >> 27)) * 0x94D049BB133111EB;
        return x ^ (x >> 31);
    }

    /// <summary>A permutation of the draws that needs no table: a Feistel network, repeated until it lands in range (Black and Rogaway 2002).</summary>
    private ulong Shuffle(int draw, ulong key)
    {
        int half = BitOperations.Log2((uint)draws) / 2 + 1;
        ulong mask = (1UL << half) - 1,
            place = (ulong)draw;
        do
        {
            var (left, right) = (place >> half, place & mask);
            for (ulong round = 0; round < FeistelRounds; round++)
            {
                (left, right) = (right, left ^ (Mix(key + (round << 32) + right) & mask));
            }

            place = (left << half) | right;
        } while (place >= (ulong)draws);
        return place;
    }
}
