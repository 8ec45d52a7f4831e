namespace CouplingEngine.Core.Formulas;

internal enum ExpressionKind
{
    Number,
    Name,
    Operator,
    Function,
}

/// <summary>A part of a formula as it is written.</summary>
/// <param name="Symbol">The digits, the name with its label, the operator, or the function's name.</param>
/// <param name="Start">The position of its first character in the formula, from 0.</param>
/// <param name="Text">All of it, with its arguments.</param>
internal sealed record Expression(ExpressionKind Kind, string Symbol, Expression[] Arguments, int Start, string Text)
{
    /// <summary>The name that stands for the year in which a period begins.</summary>
    public const string Year = "year";

    /// <summary>What follows a number in brackets, as in <c>1.5 [K]</c>.</summary>
    public string? Unit { get; init; }

    public int Depth { get; } = 1 + Arguments.Select(argument => argument.Depth).DefaultIfEmpty().Max();

    public bool IsName => Kind == ExpressionKind.Name;

    public bool IsYear => IsName && Symbol == Year;

    public bool IsComparison => Kind == ExpressionKind.Operator && Symbol is "<" or "<=" or ">" or ">=" or "==" or "!=";

    /// <summary>Whether it is true or false, and no number.</summary>
    public bool IsCondition => IsComparison || (Kind == ExpressionKind.Operator && Symbol is "and" or "or" or "not");

    /// <summary>Whether it reads its first argument in other years, which the rest of them give.</summary>
    public bool IsFunctionOfTime =>
        Kind == ExpressionKind.Function && Symbol is "at" or "cumulative" or "lag" or "mean";

    /// <summary>This and all that it holds, from left to right.</summary>
    public IEnumerable<Expression> Parts => Arguments.SelectMany(argument => argument.Parts).Prepend(this);
}
