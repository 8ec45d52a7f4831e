using System.Globalization;

namespace CouplingEngine.Contracts;

/// <summary>Reads the text of a unit by recursive descent.</summary>
/// <remarks>
/// <code>
/// quotient = product { ("/" | "per") product }
/// product  = factor { ["*"] factor }
/// factor   = ("(" quotient ")" | number | word) ["^" integer]
/// </code>
/// </remarks>
internal ref struct UnitParser(string text)
{
    private const int MaxLength = 200;
    private const int MaxExponent = 12;

    private int _position;

    private readonly char Current => _position < text.Length ? text[_position] : '\0';

    private readonly bool AtEnd => _position == text.Length;

    public static Unit Parse(string text)
    {
        if (text.Length > MaxLength)
        {
            throw new FormatException($"A unit has at most {MaxLength} characters, and this one has {text.Length}.");
        }

        var parser = new UnitParser(NormalizeSpelling(text));
        Unit unit = parser.ReadQuotient();
        if (!parser.AtEnd)
        {
            throw parser.Error($"'{parser.Current}' is out of place");
        }

        if (!double.IsNormal(unit.Scale))
        {
            throw parser.Error("its size is out of range");
        }

        return unit;
    }

    private static string NormalizeSpelling(string text) =>
        text.Replace("²", "^2")
            .Replace("³", "^3")
            .Replace("**", "^")
            .Replace("deg C", "degC", StringComparison.OrdinalIgnoreCase)
            .Replace('₂', '2')
            .Replace('₄', '4')
            .Trim();

    private Unit ReadQuotient()
    {
        Unit unit = ReadProduct();
        while (Accept("/") || Accept("per "))
        {
            unit /= ReadProduct();
        }

        return unit;
    }

    private Unit ReadProduct()
    {
        Unit unit = ReadFactor();
        while (Accept("*") || Accept("·") || NextIsFactor())
        {
            unit *= ReadFactor();
        }

        return unit;
    }

    private Unit ReadFactor()
    {
        Unit unit = Accept("(") ? ReadToClosingParenthesis() : ParseNumberOrWord(ReadToken());
        if (!Accept("^"))
        {
            return unit;
        }

        int exponent = ParseExponent(ReadToken()) ?? throw Error($"a whole power up to {MaxExponent} must follow '^'");
        return unit.Pow(exponent);
    }

    private Unit ReadToClosingParenthesis()
    {
        Unit unit = ReadQuotient();
        if (!Accept(")"))
        {
            throw Error("a ')' is missing");
        }

        return unit;
    }

    private readonly Unit ParseNumberOrWord(string token)
    {
        bool isNumber = double.TryParse(token, NumberStyles.Float, CultureInfo.InvariantCulture, out double number);
        if (isNumber && number > 0)
        {
            return Unit.Number(number);
        }

        Unit? unit = UnitWords.Find(token) ?? FindWordWithPower(token);
        return unit ?? throw Error(token.Length == 0 ? "a word is missing" : $"'{token}' is unknown");
    }

    /// <summary>A word that a power follows directly, as in m2 and yr-1; null for any other token.</summary>
    private static Unit? FindWordWithPower(string token)
    {
        string word = token.TrimEnd("0123456789".ToCharArray()).TrimEnd('-');
        Unit? unit = UnitWords.Find(word);
        int? exponent = ParseExponent(token[word.Length..]);
        return exponent is null ? null : unit?.Pow(exponent.Value);
    }

    /// <summary>A whole number within the allowed range; null for any other token.</summary>
    private static int? ParseExponent(string token)
    {
        bool isWhole = int.TryParse(token, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out int power);
        bool isInRange = power is >= -MaxExponent and <= MaxExponent;
        return isWhole && isInRange ? power : null;
    }

    private static bool IsTokenCharacter(char character) =>
        char.IsLetterOrDigit(character) || character is '%' or '°' or '$' or '_' or '-' or '.';

    private string ReadToken()
    {
        SkipSpaces();
        int start = _position;
        while (IsTokenCharacter(Current))
        {
            _position++;
        }

        return text[start.._position];
    }

    /// <summary>Whether a factor follows without a multiplication sign, as in <c>K m2</c>.</summary>
    private bool NextIsFactor()
    {
        if (NextIs("per "))
        {
            return false;
        }

        return Current == '(' || IsTokenCharacter(Current);
    }

    /// <summary>Skips spaces, and tells whether the symbol follows them.</summary>
    private bool NextIs(string symbol)
    {
        SkipSpaces();
        return text.AsSpan(_position).StartsWith(symbol);
    }

    /// <summary>Moves past the symbol if it comes next, and tells whether it did.</summary>
    private bool Accept(string symbol)
    {
        if (!NextIs(symbol))
        {
            return false;
        }

        _position += symbol.Length;
        return true;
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
            $"'{text}' is not a unit: {reason}. "
                + "Units look like GtC/yr, Mt CO2/yr, ppm, K, W/m2, trillion USD2010/yr, or 1 for a pure number."
        );
}
