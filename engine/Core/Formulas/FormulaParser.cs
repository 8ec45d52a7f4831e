using System.Text.RegularExpressions;

namespace CouplingEngine.Core.Formulas;

/// <summary>Reads a formula by recursive descent, and keeps the place of each part for messages.</summary>
/// <remarks>
/// <code>
/// either     = both { "or" both }
/// both       = negation { "and" negation }
/// negation   = "not" negation | comparison
/// comparison = sum [("&lt;" | "&lt;=" | "&gt;" | "&gt;=" | "==" | "!=") sum]
/// sum        = product { ("+" | "-") product }
/// product    = signed { ("*" | "/") signed }
/// signed     = ("-" | "+") signed | atom [("^" | "**") signed]
/// atom       = number ["[" unit "]"] | name "(" either { "," either } ")" | name ["[" label "]"] | "(" either ")"
/// </code>
/// </remarks>
internal sealed partial class FormulaParser(FormulaText formula)
{
    // These keep the parser, and all that walks through its result, from overflowing the stack.
    public const int MaxLength = 2000;
    public const int MaxNesting = 24;
    private const int MaxDepth = 100;

    private readonly string _text = formula.Text;
    private int _position;
    private int _nesting;

    public Expression Parse()
    {
        if (_text.Length > MaxLength)
        {
            throw formula.Node.Error($"the formula is longer than {MaxLength} characters. Make formulas of its parts.");
        }

        Expression whole = ReadEither();
        if (SkipSpaces() < _text.Length)
        {
            throw Unexpected("an operator such as + or *");
        }

        return whole;
    }

    [GeneratedRegex(@"\G([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?")]
    private static partial Regex NumberPattern();

    [GeneratedRegex(@"\G[\p{L}_]\w*(\.[\p{L}_]\w*)?")]
    private static partial Regex NamePattern();

    private Expression ReadEither() => ReadChain(ReadBoth, "or");

    private Expression ReadBoth() => ReadChain(ReadNegation, "and");

    private Expression ReadNegation()
    {
        int start = SkipSpaces();
        return Accept("not") is null ? ReadComparison() : Operator("not", start, Nested(ReadNegation));
    }

    private Expression ReadComparison() => ReadChain(ReadSum, "<=", ">=", "==", "!=", "<", ">");

    private Expression ReadSum() => ReadChain(ReadProduct, "+", "-");

    private Expression ReadProduct() => ReadChain(ReadSigned, "*", "/");

    /// <summary>A power binds tighter than a sign, so that -x^2 is negative.</summary>
    private Expression ReadSigned()
    {
        int start = SkipSpaces();
        if (Accept("-", "+") is { } sign)
        {
            Expression operand = Nested(ReadSigned);
            return sign == "-" ? Operator(sign, start, operand) : operand;
        }

        Expression atom = ReadAtom();
        return Accept("^", "**") is null ? atom : Operator("^", start, atom, Nested(ReadSigned));
    }

    private Expression ReadAtom()
    {
        int start = SkipSpaces();
        if (Accept("(") is not null)
        {
            Expression inner = Nested(ReadEither);
            Expect(")", "an operator or ')'");
            return inner;
        }

        if (Accept(NumberPattern()) is { } digits)
        {
            string? unit = ReadBrackets();
            return Create(ExpressionKind.Number, digits, start, []) with { Unit = unit };
        }

        string name = Accept(NamePattern()) ?? throw Unexpected("a number, a name or '('");
        if (Accept("(") is not null)
        {
            return Create(ExpressionKind.Function, name, start, ReadArguments());
        }

        return Create(ExpressionKind.Name, new IndexedName(name, ReadBrackets()).ToString(), start, []);
    }

    private Expression[] ReadArguments()
    {
        List<Expression> arguments = [];
        do
        {
            arguments.Add(Nested(ReadEither));
        } while (Accept(",") is not null);

        Expect(")", "an operator, ',' or ')'");
        return [.. arguments];
    }

    /// <summary>A label or a unit; null if no bracket follows.</summary>
    private string? ReadBrackets()
    {
        if (Accept("[") is null)
        {
            return null;
        }

        int close = _text.IndexOf(']', _position);
        if (close < 0)
        {
            throw formula.ErrorAt(_position - 1, "[", "this bracket is not closed. Add ']'.");
        }

        string content = _text[_position..close].Trim();
        _position = close + 1;
        return content;
    }

    /// <summary>Operands with operators between them, which apply from the left.</summary>
    private Expression ReadChain(Func<Expression> readOperand, params string[] operators)
    {
        int start = SkipSpaces();
        Expression left = readOperand();
        while (Accept(operators) is { } symbol)
        {
            left = Operator(symbol, start, left, readOperand());
        }

        return left;
    }

    private Expression Nested(Func<Expression> read)
    {
        if (++_nesting > MaxNesting)
        {
            throw formula.Node.Error($"the formula is nested more than {MaxNesting} deep. Make formulas of its parts.");
        }

        Expression inner = read();
        _nesting--;
        return inner;
    }

    private Expression Operator(string symbol, int start, params Expression[] operands) =>
        Create(ExpressionKind.Operator, symbol, start, operands);

    private Expression Create(ExpressionKind kind, string symbol, int start, Expression[] arguments)
    {
        var expression = new Expression(kind, symbol, arguments, start, _text[start.._position].TrimEnd());
        if (expression.Depth > MaxDepth)
        {
            throw formula.Node.Error(
                $"the formula has more than {MaxDepth} operations in a row. Make formulas of its parts."
            );
        }

        return expression;
    }

    /// <summary>Moves past the first of the symbols that comes next; null if none does.</summary>
    private string? Accept(params string[] symbols)
    {
        SkipSpaces();
        string? symbol = Array.Find(symbols, ComesNext);
        _position += symbol?.Length ?? 0;
        return symbol;
    }

    private string? Accept(Regex pattern)
    {
        Match match = pattern.Match(_text, _position);
        _position += match.Length;
        return match.Success ? match.Value : null;
    }

    /// <summary>A word counts only as a whole, since a name may begin with it.</summary>
    private bool ComesNext(string symbol) =>
        char.IsLetter(symbol[0])
            ? NamePattern().Match(_text, _position).Value == symbol
            : _text.AsSpan(_position).StartsWith(symbol);

    private void Expect(string symbol, string needed) => _ = Accept(symbol) ?? throw Unexpected(needed);

    /// <returns>The position after the spaces.</returns>
    private int SkipSpaces()
    {
        while (_position < _text.Length && char.IsWhiteSpace(_text[_position]))
        {
            _position++;
        }

        return _position;
    }

    private InputException Unexpected(string needed)
    {
        if (_position == _text.Length)
        {
            return formula.Node.Error($"the formula ends where {needed} is needed. Complete it.");
        }

        Match word = NamePattern().Match(_text, _position);
        string found = word.Success ? word.Value : _text[_position].ToString();
        string hint = found switch
        {
            "=" => " Compare with ==.",
            "&" or "|" or "!" => " Join conditions with and, or, not.",
            "?" => " Write a choice as if(condition, a, b).",
            _ when Unit.TryParse(found) is not null && word.Success => $" A unit stands in brackets: 1.5 [{found}].",
            _ => "",
        };
        return formula.ErrorAt(_position, found, $"{needed} is needed here.{hint}");
    }
}
