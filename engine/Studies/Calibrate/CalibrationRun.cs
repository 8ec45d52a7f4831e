namespace CouplingEngine.Studies.Calibrate;

/// <summary>The data for one quantity, in the model's unit and in those of its periods that the data has.</summary>
internal sealed record Observation(string Name, Quantity Quantity, int[] Periods, double[] Values)
{
    public IEnumerable<int> Years => Periods.Select(Quantity.Clock.Year);

    public IEnumerable<int> Slots => Periods.Select(Quantity.Slot);
}

/// <summary>One run of a calibration: the model at a point of the design, as it is fitted or as it is tested, and the source of its data.</summary>
internal sealed class CalibrationRun
{
    private const string ReferencePrefix = "reference.";

    /// <summary>Fewer leave nothing to estimate an error from.</summary>
    private const int FewestYears = 5;

    private readonly CalibrateKeys _keys;

    public CalibrationRun(Case studyCase, TrialRequest which)
    {
        var design = (CalibrateKeys)studyCase.StudyKeys;
        ILookup<bool, KeyValuePair<string, ConfigNode>> changes = design
            .Design.OverridesAt(which.Point)
            .ToLookup(change => IsReferencePath(change.Key));
        Fitted = studyCase
            .WithoutFiles()
            .With([.. which.Validation ? design.Validate!.AllMembers.AsEnumerable() : [], .. changes[false]]);
        _keys =
            Fitted.StudyKeys as CalibrateKeys
            ?? throw design.Error(
                "kind",
                "a run of a calibration cannot change the kind of study. Remove that change."
            );

        ConfigNode none = ConfigNode.Null(studyCase.Config.Origin);
        Reference = _keys.Reference is null
            ? null
            : Fitted.With([
                new("study", none),
                new("outputs", none),
                new("headline", none),
                .. _keys.Reference.AllMembers,
                .. changes[true]
                    .Select(change => KeyValuePair.Create(change.Key[ReferencePrefix.Length..], change.Value)),
            ]);
    }

    public Case Fitted { get; }

    public Case? Reference { get; }

    /// <summary>The config values that name the quantities to fit.</summary>
    private IEnumerable<ConfigNode> Names =>
        Reference is null
            ? _keys.Observed.Select(series => ConfigNode.Of(series.Key, series.Value.NodeOf("").Origin))
            : _keys.NodeOf("match").Items;

    public static bool IsReferencePath(string path) => path.StartsWith(ReferencePrefix, StringComparison.Ordinal);

    /// <summary>Finds every fault that can be found without running.</summary>
    public void Check()
    {
        Reference?.Check();
        Array.ForEach(_keys.Fit, parameter => parameter.BoundsIn(Fitted.Model));
        foreach (ConfigNode name in Names)
        {
            _ = Reference?.Model.Require(name);
            if (
                Fitted.Model.Require(name) is { Owner: null } or { Kind: not (QuantityKind.Stock or QuantityKind.Flow) }
            )
            {
                throw name.Error($"'{name.Text}' is not a series that a module computes. Fit to one that is.");
            }
        }

        _ = Reference is null ? Observations([]) : null;
    }

    /// <summary>The matched quantities among the results of the reference, under the names that the config gives them.</summary>
    public List<ResultRow> Matched(StudyResult reference) =>
        [
            .. from name in Names
            let label = Reference!.Model.LabelOf(Reference.Model.Require(name))
            from row in reference.Rows
            where row.Variable == label && row is { Year: not null, Subcase: null }
            select row with
            {
                Variable = name.Text,
            },
        ];

    /// <param name="reference">What <see cref="Matched"/> gave, if there is a reference.</param>
    public Observation[] Observations(IEnumerable<ResultRow> reference) =>
        [
            .. Names.Select(name =>
                Observe(
                    name,
                    Reference is null
                        ? Stated(name.Text, _keys.Observed[name.Text])
                        : reference.Where(row => row.Variable == name.Text)
                )
            ),
        ];

    private static IEnumerable<ResultRow> Stated(string name, PrescribedInput series) =>
        series.Values.Years.Select(year => new ResultRow(name, series.Unit, year, series.Values[year]));

    private Observation Observe(ConfigNode name, IEnumerable<ResultRow> data)
    {
        Model model = Fitted.Model;
        Quantity quantity = model.Require(name);
        var shared = model
            .PeriodsOf(quantity)
            .Join(
                data,
                period => quantity.Clock.Year(period),
                row => row.Year,
                (period, row) => (Period: period, Row: row)
            )
            .ToList();
        int needed = FewestYears + _keys.Fit.Length;
        if (shared.Count < needed)
        {
            throw name.Error(
                $"the data for '{name.Text}' has {shared.Count} of the model's years ({quantity.Clock}), and this fit needs {needed}. Give more years, or set 'time' to those of the data."
            );
        }

        double factor = model.Conversions.Factor(
            shared[0].Row.Unit,
            quantity.Unit,
            name,
            $"the data for '{name.Text}'"
        );
        return new Observation(
            name.Text,
            quantity,
            [.. shared.Select(pair => pair.Period)],
            [.. shared.Select(pair => factor * pair.Row.Value)]
        );
    }
}
