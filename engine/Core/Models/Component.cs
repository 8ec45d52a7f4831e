using CouplingEngine.Core.Config;

namespace CouplingEngine.Core.Models;

/// <summary>A module as it stands in one model: with its values, its clock and its place in storage.</summary>
internal sealed class Component
{
    private readonly UnitConversions _conversions;

    internal Component(int index, ModuleChoice choice, Clock clock, UnitConversions conversions)
    {
        (Index, Choice, Clock, _conversions) = (index, choice, clock, conversions);
        Configure(choice.Reflected);
    }

    public ModuleChoice Choice { get; }

    public Clock Clock { get; }

    public string Name => Choice.Name;

    /// <summary>The declarations that are in use.</summary>
    public IEnumerable<Declaration> Declarations =>
        Choice.Reflected.Declarations.Where(declaration => declaration.InUse);

    public bool IsPlain => Choice.Reflected.Module is PlainModule;

    internal int Index { get; }

    /// <summary>Those that the module's equations touch.</summary>
    internal IReadOnlySet<ParameterBase> ParametersRead { get; set; } = new HashSet<ParameterBase>();

    /// <summary>The declaration that takes the value of a key.</summary>
    public Declaration? Configurable(string key) =>
        Choice.Reflected.Configurable.FirstOrDefault(declaration => declaration.Name == key);

    /// <summary>False where a value for the declaration is known to change nothing.</summary>
    public bool Uses(Declaration declaration) =>
        declaration.InUse
        && (declaration is not ParameterBase { Width: > 0 } parameter || ParametersRead.Contains(parameter));

    public override string ToString() => $"module '{Name}' ({Choice.Entry.Name})";

    /// <summary>Another instance on the same slots, since a plain module serves one run at a time.</summary>
    internal PlainModule NewInstance()
    {
        var reflected = ReflectedModule.Of(Choice.Entry, Choice.Use);
        Configure(reflected);
        foreach (
            var (copy, original) in reflected
                .Declarations.OfType<Variable>()
                .Zip(Choice.Reflected.Declarations.OfType<Variable>())
        )
        {
            (copy.Slot, copy.Stride) = (original.Slot, original.Stride);
            (copy as Input)?.IsConnected = ((Input)original).IsConnected;
        }

        return (PlainModule)reflected.Module;
    }

    private void Configure(ReflectedModule reflected)
    {
        // A year that a parameter lacks matters only if the module goes on to use that parameter.
        var refusals = reflected
            .Configurable.OrderBy(declaration => declaration is not Setting)
            .ToDictionary(
                declaration => declaration,
                declaration => Assign(declaration, ValueOf(declaration, reflected), reflected)
            );
        foreach (
            Setting missing in reflected.Declarations.OfType<Setting>().Where(setting => refusals[setting] is not null)
        )
        {
            throw refusals[missing]!;
        }

        PresetUnits.Reconcile(Choice, reflected, _conversions);
        try
        {
            reflected.Module.Configure(Clock);
        }
        catch (Exception error) when (error is not InputException)
        {
            throw refusals.Values.FirstOrDefault(refusal => refusal is not null && error is not SettingException)
                ?? (
                    error is SettingException refused
                        ? Choice.PlaceOf(refused.Key).Error(error.Message)
                        : Choice.Config.Error($"{this} refused its settings: {error.Message}")
                );
        }

        foreach (Declaration declaration in reflected.Declarations.Where(declaration => declaration.InUse))
        {
            FillTemplates(declaration, reflected);
            if (refusals.GetValueOrDefault(declaration) is { } refusal)
            {
                throw refusal;
            }
        }
    }

    /// <summary>A value that is written like an input, as one from a data file is, is converted to the declared unit. Settings can be part of that unit.</summary>
    private ConfigNode? ValueOf(Declaration declaration, ReflectedModule reflected)
    {
        ConfigNode? value = Choice.Values[declaration.Name];
        if (declaration is Setting || value is not { IsObject: true } || value["values"] is null)
        {
            return value;
        }

        PrescribedInput given = value.Bind<PrescribedInput>();
        if (declaration is Series && !(given.Covers(Clock.Start) && given.Covers(Clock.End)))
        {
            throw value.Error(
                $"the values run from {given.Values.Years[0]} to {given.Values.Years[^1]}, but '{Name}' from {Clock}. Give more years, or add \"extrapolate\": \"hold\"."
            );
        }

        double factor = _conversions.Factor(
            given.Unit,
            reflected.Fill(declaration.UnitText()),
            given.NodeOf("unit"),
            $"'{declaration.Name}'"
        );
        return ConfigNode.Of(given.Annual(factor), value.Origin);
    }

    /// <summary>Gives a declaration its value, or returns why it has none.</summary>
    private InputException? Assign(Declaration declaration, ConfigNode? value, ReflectedModule reflected)
    {
        switch (declaration)
        {
            case Setting setting when value is not null:
                _ = value.IsNumber ? value.NumberWithin(setting.Min, setting.Max) : 0;
                setting.Assign(value.Bind(setting.Type));
                return null;
            case Setting setting:
                return setting.Required ? Missing(setting) : null;
            case Control control:
                control.Fixed = value?.ToSeries(control.Min, control.Max);
                return null;
            case Series series:
                series.Given = value?.ToSeries(series.Min, series.Max)
                    ?? (series.Default is { } level ? TimeSeries.Constant(level) : null);
                return series.Given is null && !series.Optional ? Missing(series) : null;
            case ParameterBase parameter when value is { IsObject: true }:
                return AssignByYear(parameter, value.ByYear(), reflected.Fill(parameter.Unit));
            case ParameterBase parameter:
                parameter.Values =
                    value is not null ? Numbers(parameter, value)
                    : parameter is Parameter { Default: { } usual } ? [usual]
                    : (parameter as ParameterList)?.Default?.ToArray();
                return parameter.IsSet || parameter.Optional ? null : Missing(parameter);
            default:
                return null;
        }
    }

    private InputException? AssignByYear(ParameterBase parameter, Dictionary<int, ConfigNode> stated, string unit)
    {
        var byYear = stated.ToDictionary(point => point.Key, point => Numbers(parameter, point.Value));
        int first = byYear.Keys.Min(),
            last = byYear.Keys.Max(),
            count = byYear[first].Length;
        if (byYear.Values.Any(values => values.Length != count))
        {
            throw stated[first].Error("the lists of the years differ in length. Give equally many values in each.");
        }

        if (Clock.Start < first || Clock.Start > last)
        {
            return Choice
                .PlaceOf(parameter.Name)
                .Error(
                    $"'{Name}' starts in {Clock.Start}, but its '{parameter.Name}' is known only for {(first == last ? first : $"{first} to {last}")}. "
                        + $"Set modules.{Name}.{parameter.Name} to its value in {Clock.Start} ({unit}), or choose another start year or preset."
                );
        }

        parameter.Values =
        [
            .. Enumerable
                .Range(0, count)
                .Select(i =>
                    new TimeSeries(byYear.Select(point => KeyValuePair.Create(point.Key, point.Value[i])))[Clock.Start]
                ),
        ];
        return null;
    }

    private static double[] Numbers(ParameterBase parameter, ConfigNode value) =>
        [
            .. (parameter is ParameterList ? value.Items : [value]).Select(item =>
                item.NumberWithin(parameter.Min, parameter.Max)
            ),
        ];

    private InputException Missing(Declaration declaration) =>
        Choice.Config.Error(
            $"'{declaration.Name}' has no value. Give one{(Choice.Preset is null ? "" : ", or choose a preset that does")}: {declaration.Description}"
        );

    private static void FillTemplates(Declaration declaration, ReflectedModule reflected)
    {
        (declaration as Variable)?.Unit = reflected.Fill(((Variable)declaration).Unit);
        (declaration as Series)?.Unit = reflected.Fill(((Series)declaration).Unit);
        (declaration as Port)?.Name = reflected.Fill(declaration.Name);
    }
}
