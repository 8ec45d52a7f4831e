namespace CouplingEngine.Core.Models;

/// <summary>Some of a model's slots. They may well be most of a million, so each slot has a flag.</summary>
internal sealed class SlotSet(int slotCount)
{
    private readonly bool[] _isMember = new bool[slotCount];

    public static SlotSet WrittenBy(IEnumerable<Operation> operations, int slotCount)
    {
        var written = new SlotSet(slotCount);
        foreach (Operation operation in operations)
        {
            written.AddRange(operation.Writes);
        }

        return written;
    }

    /// <returns>Whether it is new.</returns>
    public bool Add(int slot)
    {
        bool isNew = !_isMember[slot];
        _isMember[slot] = true;
        return isNew;
    }

    public void AddRange(ReadOnlySpan<int> slots)
    {
        foreach (int slot in slots)
        {
            _isMember[slot] = true;
        }
    }

    public bool Contains(int slot) => _isMember[slot];

    public bool Overlaps(IEnumerable<int> slots) => slots.Any(Contains);
}
