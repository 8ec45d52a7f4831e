namespace CouplingEngine.Core.Formulas;

/// <summary>
/// A unit that keeps its spelling through products and quotients, so that GtC/yr times yr is shown as GtC.
/// </summary>
internal sealed class FormulaUnit
{
    public const string PureText = "1";

    /// <summary>The power of each stretch of text between slashes.</summary>
    private readonly OrderedDictionary<string, int> _powers;

    private FormulaUnit(Unit unit, OrderedDictionary<string, int> powers, string? text = null)
    {
        Unit = unit;
        _powers = powers;
        Text = text ?? Spell(powers);
    }

    public static FormulaUnit Pure { get; } = Of(PureText);

    public static FormulaUnit Years { get; } = Of("yr");

    public Unit Unit { get; }

    public string Text { get; }

    public bool IsPure => _powers.Count == 0;

    /// <summary>False for a pure number and its multiples, such as million and %.</summary>
    public bool HasDimensions => Unit.Dimensions.Count > 0;

    public static FormulaUnit operator *(FormulaUnit left, FormulaUnit right)
    {
        if (left.IsPure || right.IsPure)
        {
            return left.IsPure ? right : left;
        }

        var powers = new OrderedDictionary<string, int>(left._powers);
        foreach (var (factor, power) in right._powers)
        {
            AddPower(powers, factor, power);
        }

        return new FormulaUnit(left.Unit * right.Unit, powers);
    }

    /// <param name="text">A unit that is known to be well formed.</param>
    public static FormulaUnit Of(string text)
    {
        OrderedDictionary<string, int> powers = [];
        bool isPlainQuotient = !text.Contains('(') && !text.Contains("per");
        string[] factors = isPlainQuotient ? text.Split('/', StringSplitOptions.TrimEntries) : [$"({text})"];
        for (int index = 0; index < factors.Length; index++)
        {
            AddPower(powers, factors[index], index == 0 ? 1 : -1);
        }

        return new FormulaUnit(Unit.Parse(text), powers, text);
    }

    /// <summary>Null where a power would not be whole, as in the square root of K.</summary>
    public FormulaUnit? Pow(double exponent)
    {
        OrderedDictionary<string, int> powers = [];
        Unit unit = Unit.Number(1);
        foreach (var (factor, power) in _powers)
        {
            double raised = power * exponent;
            if (!double.IsInteger(raised) || Math.Abs(raised) > sbyte.MaxValue)
            {
                return null;
            }

            AddPower(powers, factor, (int)raised);
            unit *= Unit.Parse(factor).Pow((int)raised);
        }

        return new FormulaUnit(unit, powers);
    }

    public override string ToString() => Text;

    private static void AddPower(OrderedDictionary<string, int> powers, string factor, int power)
    {
        powers[factor] = powers.GetValueOrDefault(factor) + power;
        if (powers[factor] == 0 || factor == PureText)
        {
            powers.Remove(factor);
        }
    }

    private static string Spell(OrderedDictionary<string, int> powers)
    {
        string[] above = [.. powers.Where(factor => factor.Value > 0).Select(SpellFactor)];
        IEnumerable<string> below = powers.Where(factor => factor.Value < 0).Select(SpellFactor);
        return string.Join('/', below.Prepend(above.Length == 0 ? PureText : string.Join(' ', above)));
    }

    private static string SpellFactor(KeyValuePair<string, int> factor)
    {
        int power = Math.Abs(factor.Value);
        if (power == 1)
        {
            return factor.Key;
        }

        bool needsParentheses = !factor.Key.All(char.IsLetterOrDigit) && !factor.Key.StartsWith('(');
        return needsParentheses ? $"({factor.Key})^{power}" : $"{factor.Key}^{power}";
    }
}
