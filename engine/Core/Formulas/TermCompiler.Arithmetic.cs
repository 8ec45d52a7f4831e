using CouplingEngine.Core.Models;

namespace CouplingEngine.Core.Formulas;

// Arithmetic, and what it does to units.
internal sealed partial class TermCompiler
{
    private Value AddOrSubtract(TermKind kind, Expression part, Value left, Value right)
    {
        (left, right) = InOneUnit(part, left, right);
        return Combine(kind, part, left, right) with
        {
            Unit = left.Unit,
            AddsUp = AddsUpWith(left, right),
            BaselineYear = kind == TermKind.Subtract ? BaselineOfChange(left, right) : null,
        };
    }

    /// <summary>x - mean(x, 1850, 1900) is measured from 1900, whatever x is measured from.</summary>
    private int? BaselineOfChange(Value value, Value reference)
    {
        bool isOwnPast =
            reference.Place is { Kind: ExpressionKind.Function, Symbol: "mean" or "at" }
            && reference.Place.Arguments[0].Text == value.Place.Text;
        return isOwnPast ? ReadYear(reference.Place.Arguments[^1]) : null;
    }

    private Value Extreme(TermKind kind, Expression call)
    {
        // In pairs, so that a long list gives no deep term.
        Value Of(Expression[] arguments)
        {
            if (arguments.Length == 1)
            {
                return Compile(arguments[0]);
            }

            int half = arguments.Length / 2;
            var (left, right) = InOneUnit(call, Of(arguments[..half]), Of(arguments[half..]));
            return Combine(kind, call, left, right) with { Unit = left.Unit, AddsUp = AddsUpWith(left, right) };
        }

        return Of(call.Arguments);
    }

    private Value Multiply(Expression part, Value left, Value right)
    {
        (left, right) = (WithoutPercent(left, beside: right), WithoutPercent(right, beside: left));
        Value product = Combine(TermKind.Multiply, part, left, right) with
        {
            Unit = left.Unit * right.Unit,
            AddsUp = left.AddsUp != right.AddsUp && !left.IsPerAmount && !right.IsPerAmount,
            BaselineYear = left.BaselineYear ?? right.BaselineYear,
        };
        return left.Unit.HasDimensions && right.Unit.HasDimensions ? PureIfPossible(product) : product;
    }

    private Value Divide(Expression part, Value left, Value right)
    {
        right = WithoutPercent(right, beside: left);
        bool isReciprocal = right.AddsUp ? !left.AddsUp : left.Labels is null && right.Labels is not null;
        Value quotient = Combine(TermKind.Divide, part, left, right) with
        {
            Unit = left.Unit * UnitOfPower(part, right.Unit, -1),
            AddsUp = left.AddsUp && right.Labels is null,
            IsPerAmount = left.IsPerAmount || isReciprocal,
        };
        return left.Unit.IsPure || right.Unit.IsPure ? quotient : PureIfPossible(quotient);
    }

    /// <summary>Only a written exponent can raise a unit, since a study may change a constant.</summary>
    private Value Raise(Expression part, Value value, Value exponent)
    {
        exponent = AsPureNumber(exponent);
        bool isWritten = exponent is { Kind: QuantityKind.Scalar, Terms: [{ IsKnown: true }] };
        FormulaUnit? unit = isWritten ? value.Unit.Pow(exponent.Terms[0].KnownValue(year: 0)) : null;
        Value basis = unit is null ? AsPureNumber(value) : value;
        return Combine(TermKind.Power, part, basis, exponent) with
        {
            Unit = unit ?? FormulaUnit.Pure,
            IsPerAmount = value.AddsUp || value.IsPerAmount,
        };
    }

    private Value SquareRoot(Expression call, Value value) =>
        value.Unit.Pow(0.5) is { } unit
            ? Apply(TermKind.Sqrt, call, value) with
            {
                Unit = unit,
            }
            : Apply(TermKind.Sqrt, call, AsPureNumber(value));

    private Value Logarithm(Expression call, Expression argument, double logBase) =>
        Apply(TermKind.Log, call, AsPureNumber(Compile(argument))).Map(term => 1 / Math.Log(logBase) * term);

    private static Value Apply(TermKind kind, Expression call, Value value) =>
        value.Map(term => new Term(kind, term) { Place = call }) with
        {
            AddsUp = false,
            BaselineYear = null,
        };

    /// <summary>The second value is converted to the unit of the first.</summary>
    private (Value Left, Value Right) InOneUnit(Expression part, Value left, Value right)
    {
        CheckThatWorldValueIsMeantForEach(part, left, right);
        CheckThatWorldValueIsMeantForEach(part, right, left);
        if (left.IsZero || right.IsZero)
        {
            FormulaUnit unit = left.IsZero ? right.Unit : left.Unit;
            return (left with { Unit = unit }, right with { Unit = unit });
        }

        // Beside millions or percent, a bare number would count in ones, which is seldom meant.
        Value? bare = Array.Find([left, right], value => value.Unit.IsPure && value.Place.Parts.All(HasNoUnit));
        double? factor = conversions.FindFactor(right.Unit.Unit, left.Unit.Unit);
        if (factor is not null && (bare is null || factor == 1))
        {
            return (left, right.Map(term => factor.Value * term) with { Unit = left.Unit });
        }

        FormulaUnit other = ReferenceEquals(bare, left) ? right.Unit : left.Unit;
        string remedy = bare is null
            ? DeflatorRemedy(right.Unit.Unit, left.Unit.Unit) ?? "Multiply one by a constant that has the missing unit."
            : $"Give the number its unit: 2 [{other}] in the formula, or \"2 {other}\" for a constant.";
        throw Error(part, $"{Describe(left)}, but {Describe(right)}. {remedy}");
    }

    private Value AsPureNumber(Value value)
    {
        if (conversions.FindFactor(value.Unit.Unit, FormulaUnit.Pure.Unit) is not { } factor)
        {
            throw Error(
                value.Place,
                $"this is in {value.Unit}, but a pure number is needed. "
                    + $"Divide it by a value in that unit, such as 1 [{value.Unit}]."
            );
        }

        return value.Map(term => factor * term) with
        {
            Unit = FormulaUnit.Pure,
        };
    }

    /// <summary>Units that cancel only by a conversion, as in GtCO2 / GtC, leave a pure number too.</summary>
    private Value PureIfPossible(Value value) =>
        conversions.FindFactor(value.Unit.Unit, FormulaUnit.Pure.Unit) is null ? value : AsPureNumber(value);

    /// <summary>2 % of an amount is in the unit of that amount.</summary>
    private Value WithoutPercent(Value value, Value beside) =>
        value.Unit.Text == "%" && !beside.Unit.IsPure ? AsPureNumber(value) : value;

    private FormulaUnit UnitOfPower(Expression part, FormulaUnit unit, int exponent) =>
        unit.Pow(exponent) ?? throw Error(part, $"the powers in {unit} are too high. Divide by the unit first.");

    /// <summary>Null unless two price years are all that keeps the units apart.</summary>
    private static string? DeflatorRemedy(Unit given, Unit wanted)
    {
        string[] differences = [.. (given / wanted).Dimensions.Keys];
        bool needsDeflator = differences.Length == 2 && differences.All(UnitConversions.IsPriceYear);
        return needsDeflator ? UnitConversions.RemedyForMismatch(given, wanted) : null;
    }

    private static string Describe(FormulaUnit unit) => unit.IsPure ? "a pure number" : unit.Text;

    private static string Describe(Value value) =>
        $"{FormulaText.Quote(value.Place.Text)} is {(value.Unit.IsPure ? "" : "in ")}{Describe(value.Unit)}";
}
