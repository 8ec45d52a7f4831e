using CouplingEngine.Core.Models;

namespace CouplingEngine.Core.Running;

/// <summary>A slot that a loop reads before it writes it, so that its value has to be guessed.</summary>
/// <param name="GuessSlot">Where the first guess comes from, or <see cref="NoGuess"/>.</param>
internal readonly record struct Tear(int Slot, int GuessSlot)
{
    public const int NoGuess = -1;

    public bool HasGuess => GuessSlot != NoGuess;
}

/// <summary>Operations that need one another's results, and are repeated until those no longer change.</summary>
internal sealed class Loop(Operation[] body, Tear[] tears)
    : Operation(FirstYearOf(body), SlotsReadBy(body, tears), SlotsWrittenBy(body))
{
    /// <summary>In the order of one pass.</summary>
    public Operation[] Body { get; } = body;

    public Tear[] Tears { get; } = tears;

    private static int FirstYearOf(Operation[] body) => body.Min(operation => operation.Year);

    private static int[] SlotsReadBy(Operation[] body, Tear[] tears)
    {
        IEnumerable<int> reads = body.SelectMany(operation => operation.Reads);
        IEnumerable<int> guesses = tears.Where(tear => tear.HasGuess).Select(tear => tear.GuessSlot);
        return [.. reads.Concat(guesses).Distinct()];
    }

    private static int[] SlotsWrittenBy(Operation[] body) => [.. body.SelectMany(operation => operation.Writes)];
}
