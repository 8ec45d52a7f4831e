using System.Numerics;

namespace CouplingEngine.Numerics.Sampling;

/// <summary>How the draws of a sample are spread over the unit cube.</summary>
internal enum DesignKind
{
    /// <summary>Independent draws.</summary>
    Random,

    /// <summary>
    /// Each dimension is divided into as many equal strata as there are draws, and each stratum holds one draw (McKay
    /// et al. 1979).
    /// </summary>
    LatinHypercube,

    /// <summary>The midpoints of equal strata, in every combination.</summary>
    Grid,
}

/// <summary>
/// A sampling design: points strictly inside the unit cube. Each follows from the seed and its own number, so they can
/// be made on any worker and in any order.
/// </summary>
/// <param name="dimensions">Matters to a grid only.</param>
internal sealed class Design(DesignKind kind, int draws, int dimensions, int seed)
{
    private const int FeistelRounds = 8;

    /// <summary>The bits in the fraction of a double, and so the random bits in a coordinate.</summary>
    private const int FractionBits = 52;

    /// <summary>
    /// The number of values that a grid gives each dimension. If the draws make a grid at all, their number is this to
    /// the power of the dimensions.
    /// </summary>
    public int Levels { get; } = (int)Math.Round(Math.Pow(draws, 1.0 / Math.Max(dimensions, 1)));

    /// <summary>One coordinate of one draw.</summary>
    public double this[int draw, int dimension]
    {
        get
        {
            if (kind == DesignKind.Grid)
            {
                return GridCoordinate(draw, dimension);
            }

            ulong streamKey = Hash(Hash((ulong)seed) + (ulong)dimension);
            double uniform = ToOpenUnitInterval(Hash(streamKey ^ Hash((ulong)draw)));
            if (kind == DesignKind.Random)
            {
                return uniform;
            }

            // Rounding can carry a point of the last stratum up to 1.
            ulong stratum = Permute(draw, key: ~streamKey);
            return Math.Min((stratum + uniform) / draws, Math.BitDecrement(1));
        }
    }

    /// <summary>The output function of SplitMix64 (Steele et al. 2014), with its constants.</summary>
    private static ulong Hash(ulong bits)
    {
        bits += 0x9E3779B97F4A7C15;
        bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
        return bits ^ (bits >> 31);
    }

    /// <summary>The leading bits choose one of many equal intervals, whose midpoint is never 0 or 1.</summary>
    private static double ToOpenUnitInterval(ulong bits)
    {
        ulong interval = bits >> (64 - FractionBits);
        return Math.ScaleB(interval + 0.5, -FractionBits);
    }

    /// <summary>The levels of a draw are the digits of its number, with the last dimension running fastest.</summary>
    private double GridCoordinate(int draw, int dimension)
    {
        int stride = (int)Math.Pow(Levels, dimensions - 1 - dimension);
        int level = draw / stride % Levels;
        return (level + 0.5) / Levels;
    }

    /// <summary>
    /// A permutation of the draws that needs no table: a Feistel network, repeated until its result is in range (Black
    /// and Rogaway 2002).
    /// </summary>
    private ulong Permute(int draw, ulong key)
    {
        int halfBits = BitOperations.Log2((uint)draws) / 2 + 1;
        ulong halfMask = (1UL << halfBits) - 1;
        ulong permuted = (ulong)draw;
        do
        {
            ulong left = permuted >> halfBits;
            ulong right = permuted & halfMask;
            for (ulong round = 0; round < FeistelRounds; round++)
            {
                ulong roundKey = key + (round << 32);
                ulong mixed = left ^ (Hash(roundKey + right) & halfMask);
                left = right;
                right = mixed;
            }

            permuted = (left << halfBits) | right;
        } while (permuted >= (ulong)draws);

        return permuted;
    }
}
