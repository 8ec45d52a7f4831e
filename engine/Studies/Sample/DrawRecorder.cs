using CouplingEngine.Studies.Simulate;

namespace CouplingEngine.Studies.Sample;

/// <summary>A column, and how it follows from the numbers that a run leaves: as a config's <c>outputs</c> would make it, but in lanes.</summary>
/// <param name="Sources">Places among those numbers, with their years.</param>
/// <param name="Divisor">The place of a number to divide by.</param>
internal sealed record RecordedColumn(
    Column Column,
    (int Place, int? Year)[] Sources,
    double Factor = 1,
    int? Divisor = null,
    Reduction? Take = null
)
{
    public T Of<T>(T[] numbers)
        where T : struct, IReal<T>
    {
        T factor = Divisor is { } divisor ? Factor / numbers[divisor] : Factor;
        T result = factor * numbers[Sources[0].Place],
            peakYear = Sources[0].Year ?? double.NaN;
        foreach (var (place, year) in Sources.AsSpan(1))
        {
            T value = factor * numbers[place];
            peakYear = T.Select(value - result, year ?? double.NaN, peakYear);
            result =
                Take == Reduction.Mean ? result + value
                : Take == Reduction.Min ? T.Min(result, value)
                : T.Max(result, value);
        }

        // The year of a peak that is NaN is NaN.
        return Take == Reduction.PeakYear ? peakYear + 0 * result
            : Take == Reduction.Mean ? result / Sources.Length
            : result;
    }
}

/// <summary>What a sample keeps of each draw, where one plan can give it all. The numbers of a run are the study's columns and then <see cref="Slots"/>.</summary>
internal sealed class DrawRecorder
{
    private const int LongSeries = 120,
        YearsApart = 10;

    private DrawRecorder(IEnsembleStudy? study) => Study = study;

    /// <summary>Null for a plain simulation.</summary>
    public IEnsembleStudy? Study { get; }

    public List<int> Slots { get; } = [];

    public List<RecordedColumn> Readings { get; } = [];

    public IEnumerable<int> Targets => [.. Study?.Targets ?? [], .. Slots];

    private IReadOnlyList<Column> Own => Study?.Columns ?? [];

    /// <summary>Null if some result is known only by running the inner study itself.</summary>
    public static DrawRecorder? For(Ensemble ensemble)
    {
        Case inner = ensemble.Typical;
        if (inner.Study is not (IEnsembleStudy or SimulateStudy))
        {
            return null;
        }

        var recording = new DrawRecorder(inner.Study as IEnsembleStudy);
        recording.Readings.AddRange(
            recording.Own.Select((column, place) => new RecordedColumn(column, [(place, column.Year)]))
        );
        foreach (
            string name in (ensemble.Keys.Record ?? [SharedQuantities.Temperature])
                .Distinct()
                .Except(recording.Own.Select(column => column.Variable))
        )
        {
            DerivedOutput? output = inner.Keys.Outputs.GetValueOrDefault(name);
            string source = output?.Of ?? name;
            Quantity? quantity = inner.Model.FindByLabel(source);

            // Only an output may call a quantity by another name than its results have.
            bool isKnown = quantity is not null && (output is not null || inner.Model.LabelOf(quantity) == name);
            bool buildsOnOutput = source != name && inner.Keys.Outputs.ContainsKey(source);
            if (isKnown && !buildsOnOutput)
            {
                recording.Add(inner.Model, quantity!, name, output, ensemble.Keys);
            }
            else if (ensemble.Keys.Record is not null)
            {
                return null;
            }
        }

        return recording.Readings.Count > 0 ? recording : null;
    }

    /// <summary>The one plan that gives it all. Its independent variables are the study's, and then the uncertain parameters.</summary>
    public Plan PlanFor(Ensemble ensemble) =>
        new(
            ensemble.Typical.Model,
            [.. Study?.Independents ?? [], .. ensemble.Parameters.Select(parameter => parameter!.Independent)],
            Targets
        );

    /// <summary>The rows of one series that a sample keeps.</summary>
    public static IEnumerable<ResultRow> Thinned(List<ResultRow> series, SampleKeys keys)
    {
        List<ResultRow> kept =
            series.Count == 1
                ? series
                : series.FindAll(row =>
                    keys.Years?.Contains(row.Year!.Value)
                    ?? (series.Count <= LongSeries || row.Year % YearsApart == 0 || row == series[^1])
                );
        return kept.Count > 0
            ? kept
            : throw keys.Error(
                "years",
                $"'{series[0].Variable}' has none of these years. {Suggestion.For("", series.Select(row => $"{row.Year}"))}"
            );
    }

    private void Add(Model model, Quantity quantity, string name, DerivedOutput? output, SampleKeys keys)
    {
        int?[] years =
        [
            .. model
                .PeriodsOf(quantity)
                .Select(period => quantity.Kind == QuantityKind.Scalar ? (int?)null : quantity.Clock.Year(period)),
        ];
        // What an output makes of ones is its factor.
        List<ResultRow> ones = [.. years.Select(year => new ResultRow(output?.Of ?? name, quantity.Unit, year, 1))];
        foreach (
            ResultRow row in Thinned(output is null ? ones : [.. output.From(ones, name, model.Conversions)], keys)
        )
        {
            int?[] sources =
                output?.Take is null ? [row.Year]
                : output.Year is null ? years
                : [output.Year];
            Readings.Add(
                new RecordedColumn(
                    new Column(name, row.Unit, row.Year),
                    [.. sources.Select(year => (Place(year), year))],
                    output?.Take == Reduction.PeakYear ? output.Factor : row.Value,
                    output?.RelativeTo is { } reference ? Place(reference) : null,
                    output?.Take
                )
            );
        }

        int Place(int? year)
        {
            Slots.Add(quantity.Slot(year is null ? 0 : quantity.Clock.PeriodOf(year.Value)!.Value));
            return Own.Count + Slots.Count - 1;
        }
    }
}
