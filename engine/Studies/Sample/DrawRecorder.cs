using CouplingEngine.Studies.Simulate;

namespace CouplingEngine.Studies.Sample;

/// <summary>
/// What a sample keeps of each draw, where one plan can give it all. Each column is computed from the numbers of a run:
/// the inner study's own columns, and then the values of <see cref="Slots"/>.
/// </summary>
internal sealed class DrawRecorder
{
    private readonly Ensemble _ensemble;

    private DrawRecorder(Ensemble ensemble, IEnsembleStudy? study)
    {
        _ensemble = ensemble;
        Study = study;
        foreach (var (index, column) in StudyColumns.Index())
        {
            RecordedColumns.Add(new RecordedColumn(column, [new ColumnSource(index, column.Year)]));
        }
    }

    /// <summary>Null where the inner study is a simulation.</summary>
    public IEnsembleStudy? Study { get; }

    public IReadOnlyList<Column> StudyColumns => Study?.Columns ?? [];

    public List<int> Slots { get; } = [];

    /// <summary>The inner study's own columns come first.</summary>
    public List<RecordedColumn> RecordedColumns { get; } = [];

    public Column[] Columns => [.. RecordedColumns.Select(recorded => recorded.Column)];

    public int[] Targets => field ??= [.. Study?.Targets ?? [], .. Slots];

    /// <summary>How many numbers a run has.</summary>
    public int NumberCount => StudyColumns.Count + Slots.Count;

    /// <summary>For each column, whether a draw fails without a value in it.</summary>
    private bool[] IsRequired => field ??= Array.ConvertAll(Columns, _ensemble.Requires);

    private Model Model => _ensemble.InnerCase.Model;

    /// <summary>Null if some result is known only by running the inner study itself.</summary>
    public static DrawRecorder? TryCreate(Ensemble ensemble)
    {
        IStudy inner = ensemble.InnerCase.Study;
        if (inner is not (IEnsembleStudy or SimulateStudy))
        {
            return null;
        }

        var recorder = new DrawRecorder(ensemble, inner as IEnsembleStudy);
        string[]? requested = RecordedNames.Expand(ensemble.Keys, RecordedNames.KnownIn(ensemble.InnerCase)!);
        string[] names = requested ?? [SharedQuantities.Temperature];
        foreach (string name in names.Except(recorder.StudyColumns.Select(column => column.Variable)))
        {
            // The default result may be missing, but not one that the config asks for.
            bool isRecorded = recorder.TryRecord(name);
            if (!isRecorded && requested is not null)
            {
                return null;
            }
        }

        recorder.KeepValuesOfElements([.. requested ?? []]);
        return recorder.RecordedColumns.Count > 0 ? recorder : null;
    }

    /// <summary>
    /// The one plan that gives it all. Its independent variables are the study's, and then the ensemble's.
    /// </summary>
    public Plan CreatePlan()
    {
        IEnumerable<IndependentVariable> ofStudy = Study?.Independents ?? [];
        return new Plan(Model, [.. ofStudy, .. _ensemble.Independents], Targets);
    }

    /// <summary>
    /// Reads a run that stands evaluated. The slots come first, since the study's measurement may change it.
    /// </summary>
    /// <param name="scale">See <see cref="IEnsembleStudy.Measure"/>.</param>
    public void ReadNumbers<T>(IRun<T> run, T scale, T[] numbers, T[] workspace)
        where T : struct, IReal<T>
    {
        int studyColumns = StudyColumns.Count;
        ReadOnlySpan<T> values = run.Values;
        for (int i = 0; i < Slots.Count; i++)
        {
            numbers[studyColumns + i] = values[Slots[i]];
        }

        Study?.Measure(run, scale, numbers.AsSpan(0, studyColumns), workspace);
    }

    /// <returns>Whether the required results are finite in all lanes, which their sum shows in one test.</returns>
    public bool TryComputeResults<T>(T[] numbers, T[] results)
        where T : struct, IReal<T>
    {
        int studyColumns = StudyColumns.Count;
        bool[] isRequired = IsRequired;
        T sum = 0;
        for (int column = 0; column < results.Length; column++)
        {
            results[column] = column < studyColumns ? numbers[column] : RecordedColumns[column].Compute(numbers);
            if (isRequired[column])
            {
                sum += results[column];
            }
        }

        return double.IsFinite(T.Magnitude(sum));
    }

    /// <summary>Of its results by label a study gives only means, unless the config names them.</summary>
    private void KeepValuesOfElements(HashSet<string> requested)
    {
        foreach (var (index, column) in StudyColumns.Index())
        {
            if (IndexedName.Parse(column.Stem).Label is not null && requested.Contains(column.Variable))
            {
                RecordedColumns[index] = RecordedColumns[index] with { Column = column with { MeanOnly = false } };
            }
        }
    }

    /// <summary>Records a result, if it is a quantity or an output that is made directly from one.</summary>
    private bool TryRecord(string name)
    {
        var (output, source) = FindSource(name);
        Quantity? quantity = Model.FindByLabel(source);
        if (quantity is null)
        {
            return false;
        }

        // Only an output may call a quantity by another name than its results have.
        bool isKnown = output is not null || Model.LabelOf(quantity) == name;
        bool buildsOnOutput = source != name && FindSource(source).Output is not null;
        if (!isKnown || buildsOnOutput)
        {
            return false;
        }

        Record(name, quantity, output);
        return true;
    }

    /// <summary>The output that makes a result, and what from. That of an indexed quantity serves each label.</summary>
    private (DerivedOutput? Output, string Source) FindSource(string name)
    {
        var outputs = _ensemble.InnerCase.Keys.Outputs;
        if (outputs.GetValueOrDefault(name) is { } output)
        {
            return (output, output.Of);
        }

        var (baseName, label) = IndexedName.Parse(name);
        if (outputs.GetValueOrDefault(baseName) is { } ofEach && Model.FindByLabel(ofEach.Of) is null)
        {
            return (ofEach, new IndexedName(IndexedName.Parse(ofEach.Of).Name, label).ToString());
        }

        return (null, name);
    }

    private void Record(string name, Quantity quantity, DerivedOutput? output)
    {
        int?[] years = [.. Model.PeriodsOf(quantity).Select(period => YearOf(quantity, period))];

        // From a series of ones, an output makes rows whose values are its factor.
        List<ResultRow> ones =
        [
            .. years.Select(year => new ResultRow(output?.Of ?? name, quantity.Unit, year, Value: 1)),
        ];
        List<ResultRow> factors = output is null ? ones : [.. output.ComputeRows(ones, name, Model.Conversions)];
        foreach (ResultRow row in RecordedYears.Filter(factors, _ensemble.Keys))
        {
            int?[] sourceYears = SourceYears(output, row, years);
            ColumnSource[] sources = [.. sourceYears.Select(year => new ColumnSource(AddSlot(quantity, year), year))];
            double factor = output?.Take == Reduction.PeakYear ? output.Factor : row.Value;
            int? divisorIndex = output?.RelativeTo is null ? null : AddSlot(quantity, output.RelativeTo);
            var column = new Column(name, row.Unit, row.Year);
            RecordedColumns.Add(new RecordedColumn(column, sources, factor, divisorIndex, output?.Take));
        }
    }

    private static int? YearOf(Quantity quantity, int period) =>
        quantity.Kind == QuantityKind.Scalar ? null : quantity.Clock.Year(period);

    /// <summary>The years of the quantity that go into one row.</summary>
    private static int?[] SourceYears(DerivedOutput? output, ResultRow row, int?[] allYears)
    {
        if (output?.Take is null)
        {
            return [row.Year];
        }

        return output.Year is null ? allYears : [output.Year];
    }

    /// <returns>The index of the slot's value among the numbers of a run.</returns>
    private int AddSlot(Quantity quantity, int? year)
    {
        int period = year is null ? 0 : quantity.Clock.PeriodOf(year.Value)!.Value;
        Slots.Add(quantity.Slot(period));
        return StudyColumns.Count + Slots.Count - 1;
    }
}
