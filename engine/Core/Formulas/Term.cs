using CouplingEngine.Core.Numbers;

namespace CouplingEngine.Core.Formulas;

/// <summary>All that a formula can do. Nothing here loops, allocates or reaches beyond the model's numbers.</summary>
internal enum TermKind
{
    Number,
    Year,
    Parameter,
    Operand,

    /// <summary>What an earlier <see cref="Stage"/> has computed.</summary>
    Stored,
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    Min,
    Max,
    Exp,
    Log,
    Sqrt,
    Abs,

    /// <summary>The sum of any number of arguments.</summary>
    Sum,

    /// <summary>1 where the argument is above zero, and else 0.</summary>
    IsPositive,

    /// <summary>The second argument where the first is 1, and the third where it is 0.</summary>
    If,

    /// <summary>A weighted sum of the argument in fixed years.</summary>
    InYears,

    /// <summary>A weighted sum of the argument in years that count from the current one.</summary>
    Shifted,
}

/// <summary>One number for each year: a part of a formula for one label, with its units converted.</summary>
internal sealed class Term(TermKind kind, params Term[] arguments)
{
    public TermKind Kind { get; } = kind;

    public Term[] Arguments { get; } = arguments;

    /// <summary>Whether it follows from the year alone, and so is known before a run.</summary>
    public bool IsKnown { get; } =
        kind is not (TermKind.Parameter or TermKind.Operand or TermKind.Stored)
        && Array.TrueForAll(arguments, argument => argument.IsKnown);

    public double Number { get; private init; }

    public Parameter? Parameter { get; init; }

    public Operand? Operand { get; init; }

    public Stage? Stage { get; init; }

    /// <summary>Which of the stage's values it is.</summary>
    public int Index { get; init; }

    public (int Year, double Weight)[] Weights { get; init; } = [];

    /// <summary>What it was made from, where a message may have to name that.</summary>
    public Expression? Place { get; init; }

    public static implicit operator Term(double number) => new(TermKind.Number) { Number = number };

    public static Term operator +(Term left, Term right) => new(TermKind.Add, left, right);

    public static Term operator -(Term left, Term right) => new(TermKind.Subtract, left, right);

    public static Term operator *(double factor, Term term) =>
        factor == 1 ? term : new Term(TermKind.Multiply, factor, term);

    public static Term If(Term condition, Term then, Term otherwise) => new(TermKind.If, condition, then, otherwise);

    public static Term IsPositive(Term term) => new(TermKind.IsPositive, term);

    /// <summary>The value of a term that <see cref="IsKnown"/>.</summary>
    public double KnownValue(int year) => default(Evaluator<Float64>).Evaluate(this, year).Value;

    /// <summary>The terms that its value in a year is made from, each with the year in which it is read.</summary>
    public IEnumerable<(Term Term, int Year)> ReadsIn(int year) =>
        Kind switch
        {
            TermKind.If when Arguments[0].IsKnown => [(BranchIn(year), year)],
            TermKind.InYears => Weights.Select(weight => (Arguments[0], weight.Year)),
            TermKind.Shifted => Weights.Select(weight => (Arguments[0], year + weight.Year)),
            _ => Arguments.Select(argument => (argument, year)),
        };

    /// <summary>The branch that a choice takes, where its condition is known.</summary>
    public Term BranchIn(int year) => Arguments[0].KnownValue(year) > 0 ? Arguments[1] : Arguments[2];
}
