using Change = System.Collections.Generic.KeyValuePair<string, CouplingEngine.Core.Config.ConfigNode>;

namespace CouplingEngine.Studies.Calibrate;

/// <summary>
/// One run of a calibration: the model at a point of the design, as it is fitted or as it is validated, and the source
/// of its data.
/// </summary>
internal sealed class CalibrationRun
{
    private const string ReferencePrefix = "reference.";

    /// <summary>
    /// How many more years than parameters a fit needs. Fewer leave nothing to estimate an error from.
    /// </summary>
    private const int MinSpareYears = 5;

    /// <summary>The study's keys as this run's changes leave them.</summary>
    private readonly CalibrateKeys _keys;

    public CalibrationRun(Case studyCase, TrialRequest request)
    {
        var statedKeys = (CalibrateKeys)studyCase.StudyKeys;
        Change[] atPoint = [.. statedKeys.Design.OverridesAt(request.Point)];
        IEnumerable<Change> forBothModels = atPoint.Where(change => !IsReferencePath(change.Key));
        IEnumerable<Change> forReference = atPoint.Where(change => IsReferencePath(change.Key));
        IEnumerable<Change> forValidation = request.Validation ? statedKeys.Validate!.AllMembers : [];

        FittedCase = studyCase.WithoutFiles().With([.. forValidation, .. forBothModels]);
        if (FittedCase.StudyKeys is not CalibrateKeys keys)
        {
            throw statedKeys.Error(
                "kind",
                "a run of a calibration cannot change the kind of study. Remove that change."
            );
        }

        _keys = keys;
        if (keys.Reference is { } reference)
        {
            IEnumerable<Change> removals = RemoveStudy(studyCase.Config.Origin);
            ReferenceCase = FittedCase.With([
                .. removals,
                .. reference.AllMembers,
                .. forReference.Select(WithoutPrefix),
            ]);
        }
    }

    /// <summary>The case of the model whose parameters are fitted.</summary>
    public Case FittedCase { get; }

    /// <summary>The case of the model to fit to; null where the data is observed.</summary>
    public Case? ReferenceCase { get; }

    /// <summary>The config values that name the quantities to fit.</summary>
    private IEnumerable<ConfigNode> QuantityNames =>
        ReferenceCase is null
            ? Observed.Select(series => ConfigNode.Of(series.Key, series.Value.NodeOf("").Origin))
            : _keys.NodeOf("match").Items.SelectMany(MatchedNames);

    /// <summary>By the name of a quantity or of one element.</summary>
    private OrderedDictionary<string, PrescribedInput> Observed => field ??= ReadObserved();

    /// <summary>Whether a path of <c>over</c> changes only the reference.</summary>
    public static bool IsReferencePath(string path) => path.StartsWith(ReferencePrefix, StringComparison.Ordinal);

    /// <summary>Finds every fault that can be found without running.</summary>
    public void Check()
    {
        ReferenceCase?.Check();
        foreach (FitKeys entry in _keys.Fit)
        {
            entry.BoundsIn(FittedCase.Model);
        }

        foreach (ConfigNode name in QuantityNames)
        {
            ReferenceCase?.Model.Require(name);
            Quantity quantity = FittedCase.Model.Require(name);
            bool isSeries = quantity.Kind is QuantityKind.Stock or QuantityKind.Flow;
            if (quantity.Owner is null || !isSeries)
            {
                throw name.Error($"'{name.Text}' is not a series that a module computes. Fit to one that is.");
            }
        }

        // Observed data is at hand already, so its years and units are checked too.
        if (ReferenceCase is null)
        {
            Observations(referenceRows: []);
        }
    }

    /// <summary>
    /// The matched quantities among the results of the reference, under the names that the config gives them.
    /// </summary>
    public List<ResultRow> MatchedRows(StudyResult referenceResult)
    {
        Model reference = ReferenceCase!.Model;
        List<ResultRow> matched = [];
        foreach (ConfigNode name in QuantityNames)
        {
            string label = reference.LabelOf(reference.Require(name));
            var series = referenceResult.Rows.Where(row =>
                row.Variable == label && row is { Year: not null, Subcase: null }
            );
            matched.AddRange(series.Select(row => row with { Variable = name.Text }));
        }

        return matched;
    }

    /// <summary>The data for each quantity to fit.</summary>
    /// <param name="referenceRows">What <see cref="MatchedRows"/> gave, if there is a reference.</param>
    public Observation[] Observations(IEnumerable<ResultRow> referenceRows)
    {
        return [.. QuantityNames.Select(name => AlignWithModel(name, DataFor(name.Text)))];

        IEnumerable<ResultRow> DataFor(string name) =>
            ReferenceCase is null ? ObservedRows(name) : referenceRows.Where(row => row.Variable == name);
    }

    /// <summary>The changes that take away this study, and the outputs and the headline that go with it.</summary>
    private static Change[] RemoveStudy(Origin origin)
    {
        ConfigNode none = ConfigNode.Null(origin);
        return [new("study", none), new("outputs", none), new("headline", none)];
    }

    private static Change WithoutPrefix(Change change) => new(change.Key[ReferencePrefix.Length..], change.Value);

    /// <summary>An entry of <c>match</c>, or the name of each element that it stands for.</summary>
    private IEnumerable<ConfigNode> MatchedNames(ConfigNode entry)
    {
        string baseName = IndexedName.Parse(entry.Text).Name;
        foreach (Quantity quantity in FittedCase.Model.RequireEach(entry))
        {
            string name = new IndexedName(baseName, IndexedName.Parse(quantity.Name).Label).ToString();
            yield return ConfigNode.Of(name, entry.Origin);
        }
    }

    private OrderedDictionary<string, PrescribedInput> ReadObserved()
    {
        OrderedDictionary<string, PrescribedInput> observed = [];
        foreach (var (name, entry) in _keys.Observed)
        {
            var paths = new InputEntry(entry).Paths;
            string[] labels = [.. FittedCase.Model.FindElements(name, entry).Select(element => element.Element!.Label)];

            // Data for all labels may have more, such as the world. Otherwise an unknown one is likely a slip.
            bool coversAll = labels.Length > 0 && !labels.Except(paths.Select(path => path.Label)).Any();
            foreach (var (label, path) in paths.Where(path => !coversAll || labels.Contains(path.Label)))
            {
                if (!observed.TryAdd(new IndexedName(name, label).ToString(), path))
                {
                    throw entry.Error($"'{new IndexedName(name, label)}' has data twice. Keep one series.");
                }
            }
        }

        return observed;
    }

    private IEnumerable<ResultRow> ObservedRows(string name)
    {
        PrescribedInput series = Observed[name];
        return series.Values.Years.Select(year => new ResultRow(name, series.Unit, year, series.Values[year]));
    }

    /// <summary>Keeps the years that both the data and the model have, and converts to the model's unit.</summary>
    private Observation AlignWithModel(ConfigNode name, IEnumerable<ResultRow> data)
    {
        Model model = FittedCase.Model;
        Quantity quantity = model.Require(name);
        ILookup<int?, ResultRow> dataByYear = data.ToLookup(row => row.Year);
        List<int> periods = [];
        List<ResultRow> rows = [];
        foreach (int period in model.PeriodsOf(quantity))
        {
            foreach (ResultRow row in dataByYear[quantity.Clock.Year(period)])
            {
                periods.Add(period);
                rows.Add(row);
            }
        }

        string subject = $"the data for '{name.Text}'";
        int neededYears = MinSpareYears + _keys.Fit.Length;
        if (rows.Count < neededYears)
        {
            throw name.Error(
                $"{subject} has {rows.Count} of the model's years ({quantity.Clock}), "
                    + $"and this fit needs {neededYears}. Give more years, or set 'time' to those of the data."
            );
        }

        double factor = model.Conversions.Factor(rows[0].Unit, quantity.Unit, name, subject);
        double[] values = [.. rows.Select(row => factor * row.Value)];
        return new Observation(name.Text, quantity, [.. periods], values);
    }
}
