namespace CouplingEngine.Core.Formulas;

/// <summary>Finds the operation that has made a formula's value infinite or NaN, after a run has failed.</summary>
internal static class NotFinite
{
    /// <param name="year">Null for a scalar.</param>
    public static RunException Explain<T>(
        FormulaEntry entry,
        Evaluator<T> evaluator,
        Term term,
        int? year,
        string? label
    )
        where T : struct, IReal<T>
    {
        while (FindCause(evaluator, term, year ?? 0) is var (cause, itsYear))
        {
            bool isFixedYear = term.Kind == TermKind.InYears;
            year = year is null && !isFixedYear ? null : itsYear;
            term = cause;
        }

        string fault = term.Kind switch
        {
            TermKind.Divide => "divides by zero",
            TermKind.Log => "takes the logarithm of zero or less",
            TermKind.Sqrt => "takes the root of a negative number",
            TermKind.Power => "takes a power that is too large or has no value",
            _ => "gives a number that is too large or has no value",
        };
        string when = year is null ? "" : $" in {year}";
        string where = label is null ? "" : $" for {label}";
        string message = $"this {fault}{when}{where}. Guard it with max() or if(), or change the formula's years.";
        return new RunException(entry.Formula.ErrorAt(term.Place ?? entry.Expression, message).Message);
    }

    /// <summary>The first argument that is not finite either; null if all are.</summary>
    private static (Term Term, int Year)? FindCause<T>(Evaluator<T> evaluator, Term term, int year)
        where T : struct, IReal<T>
    {
        foreach (var (argument, itsYear) in term.ReadsIn(year))
        {
            T value = evaluator.Evaluate(argument, itsYear);
            if (term is { Kind: TermKind.If, Arguments: [var test, var then, _] } && argument != test)
            {
                // A branch that is not taken does no harm.
                T isTaken = argument == then ? evaluator.Evaluate(test, year) : 1.0 - evaluator.Evaluate(test, year);
                value = test.IsKnown ? value : T.Select(isTaken, value, 0.0);
            }

            if (!double.IsFinite(T.Magnitude(value)))
            {
                return (argument, itsYear);
            }
        }

        return null;
    }
}
