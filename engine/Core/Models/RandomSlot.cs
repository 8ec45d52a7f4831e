using CouplingEngine.Core.Running;

namespace CouplingEngine.Core.Models;

/// <summary>
/// One number of a module's random stream. It is a hash of what identifies it, a counter-based generator in the sense
/// of Salmon et al. (2011), so no run has a generator's state to carry.
/// </summary>
/// <param name="Key">The hash of all that identifies the number, but for the draw.</param>
/// <param name="IsNormal">Whether it is standard normal, and not uniform.</param>
internal sealed record RandomSlot(int Slot, ulong Key, bool IsNormal)
{
    /// <summary>What a plan needs in order to give the slot the number of another draw.</summary>
    public IndependentVariable Independent => new(Slot, VariableAction.Replace);

    /// <summary>The numbers of all streams that some components have in use.</summary>
    public static RandomSlot[] All(IEnumerable<Component> components, int seed)
    {
        List<RandomSlot> slots = [];
        foreach (Component component in components)
        {
            foreach (RandomStream stream in component.Declarations.OfType<RandomStream>())
            {
                ulong moduleKey = Combine(SplitMix64.Hash((ulong)seed), component.Name);
                ulong streamKey = Combine(moduleKey, stream.Name);
                slots.AddRange(SlotsOf(stream, streamKey, component.Clock));
            }
        }

        return [.. slots];
    }

    public double ValueIn(int draw)
    {
        var generator = new SplitMix64(Combine(Key, draw));
        return IsNormal ? generator.NextNormal() : generator.NextUniform();
    }

    private static IEnumerable<RandomSlot> SlotsOf(RandomStream stream, ulong streamKey, Clock clock)
    {
        for (int period = 0; period < clock.Periods; period++)
        {
            ulong yearKey = Combine(streamKey, clock.Year(period));
            for (int offset = 0; offset < stream.Width; offset++)
            {
                int slot = stream.SlotOfPeriod(period) + offset;
                yield return new RandomSlot(slot, Combine(yearKey, offset), offset == RandomStream.NormalOffset);
            }
        }
    }

    private static ulong Combine(ulong key, long number) => SplitMix64.Hash(key ^ SplitMix64.Hash((ulong)number));

    /// <summary>The length goes first, so that the names "ab" and "c" differ from "a" and "bc".</summary>
    private static ulong Combine(ulong key, string name)
    {
        key = Combine(key, name.Length);
        foreach (char letter in name)
        {
            key = Combine(key, letter);
        }

        return key;
    }
}
