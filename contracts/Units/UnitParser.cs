using System.Globalization;

namespace CouplingEngine.Contracts;

/// <summary>
/// Reads the grammar <c>quotient = product { ("/" | "per") product }</c>, <c>product = factor { ["*"] factor }</c>,
/// <c>factor = ("(" quotient ")" | number | word) ["^" integer]</c>.
/// </summary>
internal ref struct UnitParser(string text)
{
    private const int MaxLength = 200,
        MaxExponent = 12;
    private int _position;

    private readonly char Current => _position < text.Length ? text[_position] : '\0';

    public static Unit Parse(string text)
    {
        if (text.Length > MaxLength)
        {
            throw new FormatException($"A unit has at most {MaxLength} characters, and this one has {text.Length}.");
        }

        var parser = new UnitParser(
            text.Replace("²", "^2")
                .Replace("³", "^3")
                .Replace("**", "^")
                .Replace("deg C", "degC", StringComparison.OrdinalIgnoreCase)
                .Replace('₂', '2')
                .Replace('₄', '4')
                .Trim()
        );
        Unit unit = parser.Quotient();
        return parser.AtEnd && double.IsNormal(unit.Scale)
            ? unit
            : throw parser.Error(parser.AtEnd ? "its size is out of range" : $"'{parser.Current}' is out of place");
    }

    private readonly bool AtEnd => _position == text.Length;

    private Unit Quotient()
    {
        Unit unit = Product();
        while (Take("/") || Take("per "))
        {
            unit /= Product();
        }

        return unit;
    }

    private Unit Product()
    {
        Unit unit = Factor();
        while (Take("*") || Take("·") || (!Sees("per ") && (Current == '(' || InWord(Current))))
        {
            unit *= Factor();
        }

        return unit;
    }

    private Unit Factor()
    {
        Unit unit;
        if (Take("("))
        {
            unit = Quotient();
            unit = Take(")") ? unit : throw Error("a ')' is missing");
        }
        else
        {
            unit = Word(Token());
        }

        return Take("^")
            ? unit.Pow(Exponent(Token()) ?? throw Error($"a whole power up to {MaxExponent} must follow '^'"))
            : unit;
    }

    private readonly Unit Word(string word)
    {
        if (double.TryParse(word, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) && number > 0)
        {
            return Unit.Number(number);
        }

        if (UnitWords.Find(word) is { } known)
        {
            return known;
        }

        // A power may follow a word directly: m2, yr-1.
        string stem = word.TrimEnd("0123456789".ToCharArray()).TrimEnd('-');
        return UnitWords.Find(stem) is { } raised && Exponent(word[stem.Length..]) is { } power
            ? raised.Pow(power)
            : throw Error(word.Length == 0 ? "a word is missing" : $"'{word}' is unknown");
    }

    private static int? Exponent(string token) =>
        int.TryParse(token, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out int power)
        && power is >= -MaxExponent and <= MaxExponent
            ? power
            : null;

    private static bool InWord(char c) => char.IsLetterOrDigit(c) || c is '%' or '°' or '$' or '_' or '-' or '.';

    private string Token()
    {
        SkipSpaces();
        int start = _position;
        while (InWord(Current))
        {
            _position++;
        }

        return text[start.._position];
    }

    private bool Sees(string symbol)
    {
        SkipSpaces();
        return text.AsSpan(_position).StartsWith(symbol);
    }

    private bool Take(string symbol)
    {
        bool seen = Sees(symbol);
        _position += seen ? symbol.Length : 0;
        return seen;
    }

    private void SkipSpaces()
    {
        while (char.IsWhiteSpace(Current))
        {
            _position++;
        }
    }

    private readonly FormatException Error(string reason) =>
        new(
            $"'{text}' is not a unit: {reason}. Units look like GtC/yr, Mt CO2/yr, ppm, K, W/m2, trillion USD2010/yr, or 1 for a pure number."
        );
}
