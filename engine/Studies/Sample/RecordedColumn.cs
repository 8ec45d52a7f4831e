namespace CouplingEngine.Studies.Sample;

/// <summary>One of the numbers of a run, as <see cref="DrawRecorder"/> lays them out, with its year.</summary>
internal readonly record struct ColumnSource(int Index, int? Year);

/// <summary>
/// A column, and how it follows from the numbers of a run: as a config's <c>outputs</c> would make it, but in lanes.
/// </summary>
/// <param name="DivisorIndex">The index of a number to divide by.</param>
/// <param name="Take">How several sources become one number.</param>
internal sealed record RecordedColumn(
    Column Column,
    ColumnSource[] Sources,
    double Factor = 1,
    int? DivisorIndex = null,
    Reduction? Take = null
)
{
    public T Compute<T>(T[] numbers)
        where T : struct, IReal<T>
    {
        T factor = DivisorIndex is null ? Factor : Factor / numbers[DivisorIndex.Value];
        T result = factor * numbers[Sources[0].Index];
        T peakYear = Sources[0].Year ?? double.NaN;
        foreach (ColumnSource source in Sources.AsSpan(1))
        {
            T value = factor * numbers[source.Index];
            peakYear = T.Select(value - result, source.Year ?? double.NaN, peakYear);
            result = Take switch
            {
                Reduction.Mean => result + value,
                Reduction.Min => T.Min(result, value),
                _ => T.Max(result, value),
            };
        }

        return Take switch
        {
            // The product makes the year NaN in the lanes where the peak is NaN.
            Reduction.PeakYear => peakYear + 0 * result,
            Reduction.Mean => result / Sources.Length,
            _ => result,
        };
    }
}
