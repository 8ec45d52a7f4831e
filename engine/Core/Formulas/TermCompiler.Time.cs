using CouplingEngine.Core.Config;

namespace CouplingEngine.Core.Formulas;

// The functions that read a value in other years. Each counts single years, whatever the formula's step.
internal sealed partial class TermCompiler
{
    private YearGrid Grid => operands.Grid;

    private Value Mean(Expression call, Value value, YearRange years)
    {
        double share = 1.0 / (years.Last - years.First + 1);
        Value mean = value.Map(term => share * SumOverYears(term, years, value.Kind));
        return Store(mean with { Place = call, Kind = QuantityKind.Scalar });
    }

    private Value Total(Expression call, Value rate, YearRange years)
    {
        Value total = rate.Map(term => SumOverYears(term, years, rate.Kind));
        return Store(TimesYears(call, total, QuantityKind.Scalar));
    }

    /// <summary>A stock: the sum from the beginning of one year to that of the current one.</summary>
    private Value RunningTotal(Expression call, Value rate, int firstYear)
    {
        // The first year may lie inside a period.
        int firstPeriodEnd = Grid.Floor(firstYear) + Grid.Step;
        var firstYears = new YearRange(firstYear, firstPeriodEnd - 1);
        var yearsOfLastPeriod = new YearRange(Grid.Anchor - Grid.Step, Grid.Anchor - 1);
        var weightsOfLastPeriod = RelativeToAnchor(Grid.WeightsOfSum(yearsOfLastPeriod, rate.Kind));

        Value shape = TimesYears(call, rate, QuantityKind.Stock);
        Stage stage = AddStage(shape, runsFrom: firstPeriodEnd);
        Value total = ReadStage(stage, shape);

        Term Accumulate(Term itsRate, Term itsTotal)
        {
            var before = new Term(TermKind.Shifted, itsTotal) { Weights = [(-Grid.Step, 1)] };
            var added = new Term(TermKind.Shifted, itsRate) { Weights = weightsOfLastPeriod };
            return Term.If(IsAfter(firstPeriodEnd), before + added, SumOverYears(itsRate, firstYears, rate.Kind));
        }

        stage.Terms = [.. rate.Terms.Zip(total.Terms, Accumulate)];
        return total.Map(term => Term.If(IsAfter(firstYear), term, 0.0));
    }

    /// <summary>Between two periods, a stock is interpolated and a flow is averaged, which comes to the same.</summary>
    private Value Lag(Expression call, Value value, double years)
    {
        if (value.Kind == QuantityKind.Scalar)
        {
            throw Error(call, $"{FormulaText.Quote(value.Place.Text)} is the same in all years. Remove the lag.");
        }

        var weights = RelativeToAnchor(Grid.Interpolate(Grid.Anchor - years));
        Value read = weights.Length == 1 || value.Place.IsName ? value : Store(value);
        return read.Map(term => new Term(TermKind.Shifted, term) { Weights = weights });
    }

    private static Term IsAfter(int year) => new Term(TermKind.Year) - year;

    private Term SumOverYears(Term term, YearRange years, QuantityKind kind) =>
        new(TermKind.InYears, term) { Weights = Grid.WeightsOfSum(years, kind) };

    private (int Year, double Weight)[] RelativeToAnchor((int Year, double Weight)[] weights) =>
        [.. weights.Select(weight => (weight.Year - Grid.Anchor, weight.Weight))];

    private static Value TimesYears(Expression call, Value rate, QuantityKind kind) =>
        rate with
        {
            Place = call,
            Unit = rate.Unit * FormulaUnit.Years,
            Kind = kind,
            BaselineYear = null,
        };

    private YearRange ReadYears(Expression first, Expression last)
    {
        var years = new YearRange(ReadYear(first), ReadYear(last));
        if (years.Last < years.First)
        {
            throw Error(last, $"{years.Last} is before {years.First}. Give the first year, and then the last.");
        }

        return years;
    }

    private int ReadYear(Expression part)
    {
        double year = ReadNumberOfYears(part);
        return double.IsInteger(year) ? (int)year : throw Error(part, $"{year} is no year. Give a whole number.");
    }

    private double ReadNumberOfYears(Expression part)
    {
        bool isFixed = !part.Parts.Any(inner => inner.IsYear || entry.IsQuantity(inner));
        Value? value = isFixed ? Compile(part) : null;
        if (value is not { Terms: [{ IsKnown: true } term], Unit.Text: FormulaUnit.PureText or "yr" })
        {
            throw Error(part, "years have to be known before the run. Give a number, or a constant of the formula.");
        }

        double years = term.KnownValue(year: 0);
        if (years is not (>= Binder.FirstYear and <= Binder.LastYear))
        {
            throw Error(part, $"{years} is out of range. Give years from {Binder.FirstYear} to {Binder.LastYear}.");
        }

        return years;
    }
}
