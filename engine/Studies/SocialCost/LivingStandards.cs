namespace CouplingEngine.Studies.SocialCost;

/// <summary>
/// Consumption or income per head in groups of labels: the z of equity weights.
/// </summary>
/// <param name="amounts">By label.</param>
/// <param name="populations">By label.</param>
/// <param name="groups">The labels in each group. The last group is the reference.</param>
internal sealed class LivingStandards(QuantityPath[] amounts, QuantityPath[] populations, int[][] groups, int periods)
{
    /// <summary>For each label, its group.</summary>
    private readonly int[] _groupOf =
    [
        .. Enumerable.Range(0, amounts.Length).Select(label => Array.FindIndex(groups, group => group.Contains(label))),
    ];

    public IEnumerable<int> Slots => amounts.Concat(populations).SelectMany(path => path.Slots);

    /// <summary>How many numbers <see cref="ReadLogs"/> writes.</summary>
    public int Size => groups.Length * periods;

    /// <summary>Writes ln z, group after group. A z below zero so becomes NaN, and fails the run.</summary>
    public void ReadLogs<T>(ReadOnlySpan<T> slots, Span<T> logs)
        where T : struct, IReal<T>
    {
        for (int group = 0; group < groups.Length; group++)
        {
            for (int period = 0; period < periods; period++)
            {
                T amount = 0;
                T people = 0;
                foreach (int label in groups[group])
                {
                    amount += amounts[label].At(slots, period);
                    people += populations[label].At(slots, period);
                }

                logs[group * periods + period] = T.Log(amount / people);
            }
        }
    }

    /// <summary>The path of a label's group, among what <see cref="ReadLogs"/> wrote.</summary>
    public Span<T> OfLabel<T>(Span<T> logs, int label) => logs.Slice(_groupOf[label] * periods, periods);

    /// <summary>The path of the reference.</summary>
    public Span<T> OfReference<T>(Span<T> logs) => logs.Slice(Size - periods, periods);
}
