using System.Runtime.CompilerServices;

namespace CouplingEngine.Core.Formulas;

/// <summary>
/// Computes terms on any number type. Without a step, it serves for those that are known before a run.
/// </summary>
internal readonly ref struct Evaluator<T>(Step<T> step)
    where T : struct, IReal<T>
{
    private readonly Step<T> _step = step;
    private readonly int _currentYear = step.Year;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T Evaluate(Term term, int year) =>
        term.Kind switch
        {
            TermKind.Parameter => _step[term.Parameter!],
            TermKind.Operand when term.Operand!.HasSlotFor(year) => _step.At(term.Operand.Input, PeriodOf(year)),
            _ => EvaluateArithmetic(term, year),
        };

    /// <summary>
    /// What most formulas are made of. The rest is kept apart, so that this needs little of the stack.
    /// </summary>
    private T EvaluateArithmetic(Term term, int year)
    {
        if (term.Kind is < TermKind.Add or > TermKind.Divide)
        {
            return term.Kind == TermKind.Number ? term.Number : EvaluateOther(term, year);
        }

        T left = Evaluate(term.Arguments[0], year);
        T right = Evaluate(term.Arguments[1], year);
        return term.Kind switch
        {
            TermKind.Add => left + right,
            TermKind.Subtract => left - right,
            TermKind.Multiply => left * right,
            _ => left / right,
        };
    }

    private T EvaluateOther(Term term, int year) =>
        term.Kind switch
        {
            TermKind.Year => year,
            TermKind.Operand => term.Operand!.ValueOutsideRun(year),
            TermKind.Stored => ReadStored(term.Stage!, term.Index, year),
            TermKind.Sum => Sum(term.Arguments, year),
            TermKind.InYears => WeightedSum(term, origin: 0),
            TermKind.Shifted => WeightedSum(term, origin: year),
            TermKind.If when term.Arguments[0].IsKnown => Evaluate(term.BranchIn(year), year),
            _ => EvaluateFunction(term, year),
        };

    private T EvaluateFunction(Term term, int year)
    {
        T x = Evaluate(term.Arguments[0], year);
        T y = term.Arguments.Length > 1 ? Evaluate(term.Arguments[1], year) : x;
        return term.Kind switch
        {
            TermKind.Power => T.Pow(x, y),
            TermKind.Min => T.Min(x, y),
            TermKind.Max => T.Max(x, y),
            TermKind.Exp => T.Exp(x),
            TermKind.Log => T.Log(x),
            TermKind.Sqrt => T.Sqrt(x),
            TermKind.Abs => T.Abs(x),
            TermKind.IsPositive => Select(x, 1.0, 0.0),
            _ => Select(x, y, Evaluate(term.Arguments[2], year)),
        };
    }

    /// <summary>Adding 0 × test keeps a test that is NaN from passing for false.</summary>
    private static T Select(T test, T ifPositive, T otherwise) => T.Select(test, ifPositive, otherwise) + 0.0 * test;

    private T ReadStored(Stage stage, int index, int year) =>
        _step.At(stage.Targets[index], stage.IsScalar ? _step.Clock.Periods - 1 : PeriodOf(year));

    private T Sum(Term[] terms, int year)
    {
        T sum = 0.0;
        foreach (Term term in terms)
        {
            sum += Evaluate(term, year);
        }

        return sum;
    }

    private T WeightedSum(Term term, int origin)
    {
        T sum = 0.0;
        foreach (var (year, weight) in term.Weights)
        {
            sum += weight * Evaluate(term.Arguments[0], origin + year);
        }

        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int PeriodOf(int year) =>
        year == _currentYear ? _step.Period : (year - _step.Clock.Start) / _step.Clock.Step;
}
