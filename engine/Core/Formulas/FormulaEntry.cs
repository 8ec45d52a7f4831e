using System.Globalization;
using CouplingEngine.Core.Config;
using CouplingEngine.Core.Models;

namespace CouplingEngine.Core.Formulas;

/// <summary>A number that a formula's entry names.</summary>
/// <param name="Declaration">A parameter, or a setting where the number decides which years are read.</param>
internal sealed record Constant(double Value, string Unit, Declaration Declaration);

/// <summary>An entry of a config's <c>modules</c> that has a formula in place of a module.</summary>
internal sealed class FormulaEntry
{
    public const string Key = "formula";
    public const string UnitKey = "unit";
    public const string AddsUpKey = "adds_up";
    public const string DescriptionKey = "description";

    /// <summary>The keys that are no constants.</summary>
    public static readonly string[] OwnKeys = [Key, UnitKey, AddsUpKey, DescriptionKey, "start", "step", "end"];

    public FormulaEntry(string name, ConfigNode config)
    {
        Name = name;
        Config = config;
        Formula = new FormulaText(config[Key]!);
        Expression = new FormulaParser(Formula).Parse();
        Start = ModuleClocks.ReadYear(config["start"]);
        End = ModuleClocks.ReadYear(config["end"]);
        Step = ModuleClocks.ReadStep(config["step"]);
        if (End < Start)
        {
            throw config["end"]!.Error($"'{name}' would end before it starts in {Start}. Set a later 'end'.");
        }

        if (name == Expression.Year)
        {
            throw config.Error($"'{name}' stands for the year in formulas. Choose another name.");
        }

        HashSet<string> namesOfYears = [.. Expression.Parts.SelectMany(NamesThatChooseYears)];
        foreach (var (key, value) in config.Members.Where(member => !OwnKeys.Contains(member.Key)))
        {
            CheckThatFormulaUses(key, value);
            Constants.Add(key, ReadConstant(key, value, namesOfYears.Contains(key)));
        }
    }

    public string Name { get; }

    public ConfigNode Config { get; }

    public FormulaText Formula { get; }

    public Expression Expression { get; }

    public int? Start { get; }

    public int? End { get; }

    public int? Step { get; }

    public OrderedDictionary<string, Constant> Constants { get; } = [];

    /// <summary>The constants as bare numbers, each in the unit of its declaration.</summary>
    public ConfigNode Values =>
        Config.MapMembers(
            (key, value) =>
                Constants.TryGetValue(key, out Constant? constant) ? ConfigNode.Of(constant.Value, value.Origin) : value
        );

    /// <summary>A module may have a key <c>formula</c> of its own.</summary>
    public static bool IsFormula(ConfigNode entry) => entry.IsObject && entry[Key] is not null && entry["use"] is null;

    /// <summary>
    /// What an entry holds after one of its keys is changed. A bare number keeps the unit of the constant that it
    /// replaces, as it does for any parameter.
    /// </summary>
    public static ConfigNode KeepUnit(ConfigNode entry, string key, ConfigNode change)
    {
        if (!change.IsNumber || !IsFormula(entry) || OwnKeys.Contains(key) || entry[key] is not { } old)
        {
            return change;
        }

        string? unit = old.IsText ? SplitNumberAndUnit(old.Text)?.Unit : null;
        unit ??= old.IsObject ? old[UnitKey]?.Text : null;
        if (unit is null)
        {
            return change;
        }

        return ConfigNode.Empty(change.Origin).With(UnitKey, ConfigNode.Of(unit, old.Origin)).With("values", change);
    }

    /// <summary>Whether a name in the formula stands for a quantity.</summary>
    public bool IsQuantity(Expression part) => part.IsName && !part.IsYear && !Constants.ContainsKey(part.Symbol);

    /// <summary>The names in the years of a function of time, and in a plain comparison with the year.</summary>
    private IEnumerable<string> NamesThatChooseYears(Expression part)
    {
        bool IsKnownBeforeRun(Expression name) => name.IsYear || Config[name.Symbol] is not null;

        bool comparesYear = part.IsComparison && part.Arguments.Any(side => side.IsYear);
        if (!comparesYear && !part.IsFunctionOfTime)
        {
            return [];
        }

        IEnumerable<Expression> years = comparesYear ? part.Arguments : part.Arguments.Skip(1);
        Expression[] names = [.. years.SelectMany(year => year.Parts).Where(inner => inner.IsName)];
        return names.All(IsKnownBeforeRun) ? names.Select(name => name.Symbol) : [];
    }

    private void CheckThatFormulaUses(string key, ConfigNode value)
    {
        if (key == Expression.Year)
        {
            throw value.Error($"'{key}' stands for the year in a formula. Give the constant another name.");
        }

        string[] names = [.. Expression.Parts.Where(part => part.IsName).Select(part => part.Symbol)];
        if (names.Contains(key))
        {
            return;
        }

        if (ModuleChoice.CommonKeys.Contains(key))
        {
            throw value.Error($"a formula has no '{key}', since it names all that it reads. Remove the key.");
        }

        string? nearest = Suggestion.Nearest(key, names.Concat(OwnKeys).Except(Config.Keys));
        string remedy = nearest is null ? "Use it there, or remove it." : $"Did you mean '{nearest}'?";
        throw value.Error($"the formula does not use the constant '{key}'. {remedy}");
    }

    private static Constant ReadConstant(string key, ConfigNode value, bool choosesYears)
    {
        var (number, unit) = ReadNumberAndUnit(key, value);
        UnitConversions.Parse(unit, value);
        if (!choosesYears)
        {
            return new Constant(number, unit, new Parameter(key, unit, "A constant of the formula."));
        }

        if (unit is not (FormulaUnit.PureText or "yr"))
        {
            throw value.Error($"'{key}' counts years, but is in {unit}. Give a bare number.");
        }

        return new Constant(number, unit, new Setting<double>(key, "A year, or a number of years, in the formula."));
    }

    private static (double Number, string Unit) ReadNumberAndUnit(string key, ConfigNode value)
    {
        if (value.IsNumber)
        {
            return (value.Number, FormulaUnit.PureText);
        }

        if (value.IsText && SplitNumberAndUnit(value.Text) is { } numberAndUnit)
        {
            return numberAndUnit;
        }

        if (!value.IsObject)
        {
            throw value.Expected("a number, or a number with its unit such as \"0.5 K\",");
        }

        if (value["values"] is not { IsNumber: true })
        {
            throw value.Error(
                $"the constant '{key}' must be one number, such as 2 or \"0.5 K\". "
                    + "Move values by year or by label to \"inputs\", where the formula finds them by name."
            );
        }

        PrescribedInput given = value.Bind<PrescribedInput>();
        return (given.Values.Values[0], given.Unit);
    }

    /// <summary>Reads text such as <c>0.5 K</c>; null for any other.</summary>
    private static (double Number, string Unit)? SplitNumberAndUnit(string text)
    {
        if (text.Trim().Split(' ', count: 2, StringSplitOptions.TrimEntries) is not [var digits, var unit])
        {
            return null;
        }

        bool isNumber = double.TryParse(digits, NumberStyles.Float, CultureInfo.InvariantCulture, out double number);
        return isNumber && double.IsFinite(number) ? (number, unit.Trim('[', ']')) : null;
    }
}
