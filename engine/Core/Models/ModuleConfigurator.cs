using CouplingEngine.Core.Config;

namespace CouplingEngine.Core.Models;

/// <summary>Gives one instance of a module the values of its config and preset, and lets it configure itself.</summary>
internal sealed class ModuleConfigurator(
    Component component,
    ReflectedModule instance,
    IndexedConfigurator elements,
    UnitConversions conversions
)
{
    /// <summary>
    /// Why a declaration has no value, or null where nothing is amiss. These errors are held back, because a missing
    /// value or year matters only if the module goes on to use the declaration.
    /// </summary>
    private readonly Dictionary<Declaration, Func<InputException>?> _deferredErrors = [];

    private ModuleChoice Choice => component.Choice;

    private Clock Clock => component.Clock;

    public void Configure()
    {
        elements.Expand(instance);

        // Settings come first, because they can be part of the units of the rest.
        IEnumerable<Declaration> configurable = instance.Configurable.SelectMany(Families.Elements);
        foreach (Declaration declaration in configurable.OrderBy(declaration => declaration is not Setting))
        {
            ConfigNode? value = ValueInDeclaredUnit(declaration);
            _deferredErrors.Add(declaration, Assign(declaration, value));
        }

        foreach (Setting setting in instance.Declarations.OfType<Setting>())
        {
            ThrowIfValueIsMissing(setting);
        }

        PresetUnits.Reconcile(Choice, instance, conversions);
        CallConfigure();

        foreach (Declaration declaration in instance.Declarations.Where(declaration => declaration.InUse))
        {
            FillTemplates(declaration);
            ThrowIfValueIsMissing(declaration);
        }

        foreach (Indexed family in instance.Families)
        {
            FillTemplates(family.Template);
        }
    }

    private void ThrowIfValueIsMissing(Declaration declaration)
    {
        if (_deferredErrors.GetValueOrDefault(declaration) is { } createError)
        {
            throw createError();
        }
    }

    private void CallConfigure()
    {
        try
        {
            instance.CollectCreatedParts();
            elements.Expand(instance);
            instance.Module.Configure(Clock);
        }
        catch (SettingException error)
        {
            throw Choice.ErrorFor(error);
        }
        catch (Exception error) when (error is not (InputException or OutOfMemoryException))
        {
            // A missing value is the likely cause, and the more useful thing to report.
            InputException? missingValue = _deferredErrors
                .Values.FirstOrDefault(deferred => deferred is not null)
                ?.Invoke();
            throw missingValue ?? Choice.Config.Error($"{component} refused its settings: {error.Message}");
        }
    }

    /// <summary>
    /// The value that the config gives a declaration. One that is written like a prescribed input, as a value from a
    /// data file is, has a unit of its own and is converted.
    /// </summary>
    private ConfigNode? ValueInDeclaredUnit(Declaration declaration)
    {
        ConfigNode? value = elements.ValueOf(declaration);
        if (declaration is Setting || value is not { IsObject: true } || value["values"] is null)
        {
            return value;
        }

        PrescribedInput given = value.Bind<PrescribedInput>();
        bool coversClock = given.Covers(Clock.Start) && given.Covers(Clock.End);
        bool keepsStatedYears = declaration is Series { KeepsStatedYears: true };
        if (keepsStatedYears && (value["interpolate"] ?? value["extrapolate"]) is { } rule)
        {
            throw rule.Error(
                $"'{component.Name}' has its own rules for the years that '{declaration.BaseName()}' does not state. "
                    + "Remove this key."
            );
        }

        if (declaration is Series && !coversClock && !keepsStatedYears)
        {
            throw value.Error(
                $"the values run from {given.FirstYear} to {given.LastYear}, but '{component.Name}' from {Clock}. "
                    + "Give more years, or add \"extrapolate\": \"hold\"."
            );
        }

        string declaredUnit = instance.FilledUnit(declaration);
        double factor = conversions.Factor(given.Unit, declaredUnit, given.NodeOf("unit"), $"'{declaration.Name}'");
        TimeSeries converted = keepsStatedYears ? Scale(given.Values, factor) : given.ToAnnualSeries(factor);
        return ConfigNode.Of(converted, value.Origin);
    }

    private static TimeSeries Scale(TimeSeries path, double factor) =>
        path.Years.Count == 0
            ? TimeSeries.Constant(factor * path.Values[0])
            : new TimeSeries(path.Years.Zip(path.Values, (year, value) => KeyValuePair.Create(year, factor * value)));

    /// <summary>Gives a declaration its value, or returns why it has none.</summary>
    private Func<InputException>? Assign(Declaration declaration, ConfigNode? value)
    {
        switch (declaration)
        {
            case Setting setting:
                return AssignSetting(setting, value);
            case Control control:
                control.FixedValues = value?.ToSeries(control.Min, control.Max);
                return null;
            case Series series:
                return AssignSeries(series, value);
            case ParameterBase parameter when value is { IsObject: true }:
                return AssignParameterByYear(parameter, value.ByYear());
            case ParameterBase parameter:
                return AssignParameter(parameter, value);
            default:
                return null;
        }
    }

    private Func<InputException>? AssignSetting(Setting setting, ConfigNode? value)
    {
        if (value is null)
        {
            return setting.Required ? () => MissingValueError(setting) : null;
        }

        if (value.IsNumber)
        {
            // Called for its check of the range alone.
            value.NumberWithin(setting.Min, setting.Max);
        }

        setting.Assign(value.Bind(setting.Type));
        return null;
    }

    private Func<InputException>? AssignSeries(Series series, ConfigNode? value)
    {
        series.Given = value is null ? DefaultPath(series) : value.ToSeries(series.Min, series.Max);
        return series.Given is not null || series.Optional ? null : () => MissingValueError(series);
    }

    private Func<InputException>? AssignParameter(ParameterBase parameter, ConfigNode? value)
    {
        parameter.Values = value is null ? DefaultNumbers(parameter) : ReadNumbers(parameter, value);
        return parameter.IsSet || parameter.Optional ? null : () => MissingValueError(parameter);
    }

    /// <summary>A parameter that is stated by year takes its value in the module's first year.</summary>
    private Func<InputException>? AssignParameterByYear(ParameterBase parameter, Dictionary<int, ConfigNode> stated)
    {
        var numbersByYear = stated.ToDictionary(entry => entry.Key, entry => ReadNumbers(parameter, entry.Value));
        int firstYear = numbersByYear.Keys.Min();
        int lastYear = numbersByYear.Keys.Max();
        int length = numbersByYear[firstYear].Length;
        if (numbersByYear.Values.Any(numbers => numbers.Length != length))
        {
            throw stated[firstYear].Error("the lists of the years differ in length. Give equally many values in each.");
        }

        if (Clock.Start < firstYear || Clock.Start > lastYear)
        {
            return () => UnknownAtStartError(parameter, firstYear, lastYear);
        }

        parameter.Values = new double[length];
        for (int element = 0; element < length; element++)
        {
            var points = numbersByYear.Select(entry => KeyValuePair.Create(entry.Key, entry.Value[element]));
            var path = new TimeSeries(points);
            parameter.Values[element] = path[Clock.Start];
        }

        return null;
    }

    private static TimeSeries? DefaultPath(Series series) =>
        series.Default is null ? null : TimeSeries.Constant(series.Default.Value);

    private static double[]? DefaultNumbers(ParameterBase parameter) =>
        parameter switch
        {
            Parameter { Default: { } number } => [number],
            ParameterList list => list.Default?.ToArray(),
            _ => null,
        };

    private static double[] ReadNumbers(ParameterBase parameter, ConfigNode value)
    {
        IReadOnlyList<ConfigNode> items = parameter is ParameterList ? value.Items : [value];
        return [.. items.Select(item => item.NumberWithin(parameter.Min, parameter.Max))];
    }

    private InputException MissingValueError(Declaration declaration)
    {
        string remedy = Choice.Preset is null ? "Give one" : "Give one, or choose a preset that does";
        string column = elements.DescribeMisspelledColumn(declaration);
        string forLabels = elements.DescribeLabelsWithoutValue(declaration);
        return Choice.Config.Error(
            $"'{declaration.BaseName()}' has no value{forLabels}.{column} {remedy}: {declaration.Description}"
        );
    }

    private InputException UnknownAtStartError(ParameterBase parameter, int firstYear, int lastYear)
    {
        string knownYears = firstYear == lastYear ? $"{firstYear}" : $"{firstYear} to {lastYear}";
        string unit = instance.FilledUnit(parameter);
        string message =
            $"'{component.Name}' starts in {Clock.Start}, but its '{parameter.Name}' is known only for {knownYears}. "
            + $"Set {Choice.PathOf(parameter.Name)} to its value in {Clock.Start} ({unit}), "
            + "or choose another start year or preset.";
        return Choice.ErrorLocationOf(parameter.Name).Error(message);
    }

    /// <summary>Replaces each <c>{setting}</c> in the declaration's unit, and in the name of a port.</summary>
    private void FillTemplates(Declaration declaration)
    {
        if (declaration is Variable variable)
        {
            variable.Unit = instance.FillPlaceholders(variable.Unit);
        }

        if (declaration is Series series)
        {
            series.Unit = instance.FillPlaceholders(series.Unit);
        }

        if (declaration is Port port)
        {
            port.Name = instance.FillPlaceholders(port.Name);
        }
    }
}
