namespace CouplingEngine.Studies.Optimize;

/// <summary>
/// One entry of <c>iterate</c>: a key of a module, and the output whose values it takes for the next round.
/// </summary>
internal sealed class IteratedKey
{
    private readonly Model _model;
    private readonly ConfigNode _output;
    private readonly bool _isIndexed;

    /// <summary>One for each element of the key.</summary>
    private readonly Quantity[] _sources;

    /// <param name="key"><c>module.key</c>, with or without <c>modules.</c> in front.</param>
    public IteratedKey(Model model, string key, ConfigNode output)
    {
        _model = model;
        _output = output;

        var candidates = IterableKeys(model);
        Path = candidates.ContainsKey(key) ? key : $"modules.{key}";
        if (!candidates.TryGetValue(Path, out Declaration? declaration))
        {
            string suggestion = Suggestion.For(key, candidates.Keys.Select(path => path["modules.".Length..]));
            throw output.Error($"'{key}' is no series or parameter that a module uses. {suggestion}");
        }

        _isIndexed = declaration.AsIndexed() is not null;
        _sources = _isIndexed ? model.FindElements(output.Text, output) : [model.Require(output)];
        if (declaration.AsIndexed() is { } family && !_sources.Select(LabelOf).ToHashSet().SetEquals(family.Labels))
        {
            throw output.Error($"'{key}' has a value for each {family.Dimension.Name}. Name an output that has too.");
        }

        bool fits =
            declaration is Parameter
                ? _sources[0].Kind == QuantityKind.Scalar
                : _sources[0].Kind is QuantityKind.Stock or QuantityKind.Flow;
        if (!fits)
        {
            string needed = declaration is Parameter ? "one number for the whole run" : "a number in each period";
            throw output.Error($"'{key}' takes {needed}. Name an output that is such.");
        }

        // Called for its check of the units alone.
        model.Conversions.Factor(_sources[0].Unit, declaration.UnitText(), output, $"'{output.Text}'");
    }

    public string Path { get; }

    /// <summary>The output's rows in a result.</summary>
    public List<ResultRow> RowsIn(StudyResult result)
    {
        HashSet<string> labels = [.. _sources.Select(_model.LabelOf)];
        return result.Rows.FindAll(row => row.Subcase is null && labels.Contains(row.Variable));
    }

    /// <summary>The change of the config that gives the key the output's values.</summary>
    public KeyValuePair<string, ConfigNode> ChangeTo(StudyResult result)
    {
        Origin origin = _output.Origin;
        ILookup<string, ResultRow> rows = RowsIn(result).ToLookup(row => row.Variable);
        ConfigNode ValueOf(Quantity source) =>
            ConfigNode
                .Empty(origin)
                .With("unit", ConfigNode.Of(source.Unit, origin))
                .With("extrapolate", ConfigNode.Of("hold", origin))
                .With("values", ConfigNode.Of(ToSeries([.. rows[_model.LabelOf(source)]]), origin));

        ConfigNode value = _isIndexed
            ? ConfigNode.Of(_sources.Select(source => KeyValuePair.Create(LabelOf(source), ValueOf(source))), origin)
            : ValueOf(_sources[0]);
        return KeyValuePair.Create(Path, value);
    }

    private static string LabelOf(Quantity element) => element.Element!.Label;

    private static TimeSeries ToSeries(ResultRow[] rows) =>
        rows[0].Year is null
            ? TimeSeries.Constant(rows[0].Value)
            : new TimeSeries(rows.Select(row => KeyValuePair.Create(row.Year!.Value, row.Value)));

    private static Dictionary<string, Declaration> IterableKeys(Model model)
    {
        var keys =
            from component in model.Components
            from declaration in component.Choice.Reflected.Configurable
            where declaration is Series or Parameter && declaration.InUse
            select KeyValuePair.Create(component.Choice.PathOf(declaration.Name), declaration);
        return keys.ToDictionary();
    }
}
