namespace CouplingEngine.Core.Formulas;

/// <summary>A compiled part of a formula, with all that is known of it before a run.</summary>
/// <param name="Terms">One for each label, or a single one for the whole world.</param>
internal sealed record Value(Expression Place, Term[] Terms, FormulaUnit Unit, QuantityKind Kind)
{
    /// <summary>Null for one value for the whole world.</summary>
    public LabelSet? Labels { get; init; }

    /// <summary>Whether the sum over its labels means something.</summary>
    public bool AddsUp { get; init; }

    /// <summary>Whether it is like 1 / population, so that an amount times it no longer adds up.</summary>
    public bool IsPerAmount { get; init; }

    /// <summary>For a change such as warming, the year from which it is measured.</summary>
    public int? BaselineYear { get; init; }

    /// <summary>Whether it is a written 0, which fits any unit.</summary>
    public bool IsZero => Place is { Kind: ExpressionKind.Number, Unit: null } && Terms[0].Number == 0;

    /// <summary>A value for the whole world serves every label.</summary>
    public Term this[int label] => Terms[Labels is null ? 0 : label];

    public Value Map(Func<Term, Term> change) => this with { Terms = [.. Terms.Select(change)] };
}
