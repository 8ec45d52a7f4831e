using System.Globalization;
using CouplingEngine.Core.Models;

namespace CouplingEngine.Core.Formulas;

/// <summary>Turns the parts of a formula into terms, and checks their units and labels on the way.</summary>
internal sealed partial class TermCompiler(
    FormulaEntry entry,
    Operands operands,
    UnitConversions conversions,
    ModelDimensions dimensions
)
{
    /// <summary>How each function is called.</summary>
    private static readonly Dictionary<string, string> Usages = new()
    {
        ["abs"] = "abs(x)",
        ["at"] = "at(x, 2100)",
        ["cumulative"] = "cumulative(x, 2020) for a running total, or cumulative(x, 2020, 2100) for one number",
        ["exp"] = "exp(x)",
        ["if"] = "if(year < 2020, x, y)",
        ["lag"] = "lag(x, 10)",
        ["ln"] = "ln(x)",
        ["log"] = "log(x), which is the natural logarithm",
        ["log10"] = "log10(x)",
        ["log2"] = "log2(x)",
        ["max"] = "max(x, y). For a peak over the years, give an entry of \"outputs\" a 'take'",
        ["mean"] = "mean(x, 1850, 1900). A mean over labels is sum(weight * x) / sum(weight)",
        ["min"] = "min(x, y). For a low over the years, give an entry of \"outputs\" a 'take'",
        ["pow"] = "pow(x, y)",
        ["sqrt"] = "sqrt(x)",
        ["sum"] = "sum(x), over labels. A sum over years is cumulative(x, 2020, 2100)",
        ["sum_by"] = "sum_by(x, region)",
    };

    /// <summary>The stages that the formula's result reads, inner ones first.</summary>
    public List<Stage> Stages { get; } = [];

    /// <summary>The whole formula, in the unit that its entry states.</summary>
    public Value CompileResult()
    {
        Value result = Compile(entry.Expression);
        if (entry.Config[FormulaEntry.UnitKey] is not { } stated)
        {
            string context = "the formula's unit cannot be written down, so state it as \"unit\": ";
            UnitConversions.Parse(result.Unit.Text, entry.Formula.Node, context);
            return result;
        }

        Unit wanted = UnitConversions.Parse(stated.Text, stated);
        bool isBareNumber = result.Unit.IsPure && entry.Expression.Parts.All(HasNoUnit);
        double? factor = isBareNumber ? 1 : conversions.FindFactor(result.Unit.Unit, wanted);
        if (factor is null)
        {
            string remedy = DeflatorRemedy(result.Unit.Unit, wanted) ?? "Correct the unit, or those of its constants.";
            throw stated.Error(
                $"the formula gives {Describe(result.Unit)}, which does not convert to {stated.Text}. {remedy}"
            );
        }

        return result.Map(term => factor.Value * term) with
        {
            Unit = FormulaUnit.Of(stated.Text),
        };
    }

    private bool HasNoUnit(Expression part)
    {
        string? unit = part.IsName ? entry.Constants.GetValueOrDefault(part.Symbol)?.Unit : part.Unit;
        return !entry.IsQuantity(part) && unit is null or FormulaUnit.PureText;
    }

    private Value Compile(Expression part)
    {
        if (part.IsCondition)
        {
            throw Error(part, "this is true or false, but a number is needed. Write if(condition, 1, 0).");
        }

        Value value = part.Kind switch
        {
            ExpressionKind.Number => CompileNumber(part),
            ExpressionKind.Name => CompileName(part),
            ExpressionKind.Operator => CompileOperator(part),
            _ => CompileFunction(part),
        };
        return value with { Place = part };
    }

    private Value CompileNumber(Expression part)
    {
        double number = double.Parse(part.Symbol, CultureInfo.InvariantCulture);
        if (!double.IsFinite(number))
        {
            throw Error(part, "this number is too large. Give one below 1e308.");
        }

        string unit = part.Unit ?? FormulaUnit.PureText;
        UnitConversions.Parse(unit, entry.Formula.LocationOf(part));
        return new Value(part, [number], FormulaUnit.Of(unit), QuantityKind.Scalar);
    }

    private Value CompileName(Expression name)
    {
        if (name.IsYear)
        {
            return new Value(name, [new Term(TermKind.Year)], FormulaUnit.Pure, QuantityKind.Stock);
        }

        if (!entry.Constants.TryGetValue(name.Symbol, out Constant? constant))
        {
            return operands.ValueOf(name);
        }

        if (constant.Declaration is not Parameter parameter)
        {
            return new Value(name, [constant.Value], FormulaUnit.Pure, QuantityKind.Scalar);
        }

        var term = new Term(TermKind.Parameter) { Parameter = parameter };
        return new Value(name, [term], FormulaUnit.Of(constant.Unit), QuantityKind.Scalar);
    }

    private Value CompileOperator(Expression part)
    {
        Value left = Compile(part.Arguments[0]);
        if (part.Arguments.Length == 1)
        {
            return left.Map(term => 0.0 - term);
        }

        Value right = Compile(part.Arguments[1]);
        return part.Symbol switch
        {
            "+" => AddOrSubtract(TermKind.Add, part, left, right),
            "-" => AddOrSubtract(TermKind.Subtract, part, left, right),
            "*" => Multiply(part, left, right),
            "/" => Divide(part, left, right),
            _ => Raise(part, left, right),
        };
    }

    private Value CompileFunction(Expression call)
    {
        if (!Usages.TryGetValue(call.Symbol, out string? usage))
        {
            throw Error(call, $"there is no function '{call.Symbol}'. {Suggestion.For(call.Symbol, Usages.Keys)}");
        }

        return (call.Symbol, call.Arguments) switch
        {
            ("abs", [var x]) => Apply(TermKind.Abs, call, Compile(x)),
            ("exp", [var x]) => Apply(TermKind.Exp, call, AsPureNumber(Compile(x))),
            ("log" or "ln", [var x]) => Logarithm(call, x, Math.E),
            ("log2", [var x]) => Logarithm(call, x, 2),
            ("log10", [var x]) => Logarithm(call, x, 10),
            ("sqrt", [var x]) => SquareRoot(call, Compile(x)),
            ("pow", [var x, var y]) => Raise(call, Compile(x), Compile(y)),
            ("min", [_, _, ..]) => Extreme(TermKind.Min, call),
            ("max", [_, _, ..]) => Extreme(TermKind.Max, call),
            ("if", [var test, var x, var y]) => Choose(call, CompileCondition(test), Compile(x), Compile(y)),
            ("sum", [var x]) => Sum(Compile(x), dimension: null),
            ("sum", [var x, { IsName: true } dimension]) => Sum(Compile(x), dimension),
            ("sum_by", [var x, { IsName: true } groups]) => SumByGroup(Compile(x), groups),
            ("at", [var x, var year]) => Mean(call, Compile(x), ReadYears(year, year)),
            ("mean", [var x, var first, var last]) => Mean(call, Compile(x), ReadYears(first, last)),
            ("cumulative", [var x, var first]) => RunningTotal(call, Compile(x), ReadYear(first)),
            ("cumulative", [var x, var first, var last]) => Total(call, Compile(x), ReadYears(first, last)),
            ("lag", [var x, var years]) => Lag(call, Compile(x), ReadNumberOfYears(years)),
            _ => throw Error(call, $"these are not the arguments of '{call.Symbol}'. Write it like {usage}."),
        };
    }

    /// <summary>A condition is 1 or 0. 'and' and 'or' skip their second part where the year settles them.</summary>
    private Value CompileCondition(Expression part)
    {
        if (!part.IsCondition)
        {
            throw Error(part, "a condition is needed here. Write one like year < 2020 or x > 0.");
        }

        if (part.IsComparison)
        {
            return Compare(part);
        }

        Value first = CompileCondition(part.Arguments[0]);
        if (part.Symbol == "not")
        {
            return first.Map(term => 1.0 - term);
        }

        Value second = CompileCondition(part.Arguments[1]);
        return part.Symbol == "and"
            ? Combine(part, [first, second], terms => Term.If(terms[0], terms[1], 0.0))
            : Combine(part, [first, second], terms => Term.If(terms[0], 1.0, terms[1]));
    }

    private Value Compare(Expression part)
    {
        if (part.Arguments[0].IsComparison)
        {
            throw Error(part, "this compares what is already true or false. Write it like 1 < x and x < 3.");
        }

        var (left, right) = InOneUnit(part, Compile(part.Arguments[0]), Compile(part.Arguments[1]));
        Term Test(Term x, Term y) =>
            part.Symbol switch
            {
                ">" => Term.IsPositive(x - y),
                "<" => Term.IsPositive(y - x),
                ">=" => 1.0 - Term.IsPositive(y - x),
                "<=" => 1.0 - Term.IsPositive(x - y),
                "!=" => Term.IsPositive(new Term(TermKind.Abs, x - y)),
                _ => 1.0 - Term.IsPositive(new Term(TermKind.Abs, x - y)),
            };

        return Combine(part, [left, right], terms => Test(terms[0], terms[1]));
    }

    private Value Choose(Expression call, Value condition, Value then, Value otherwise)
    {
        (then, otherwise) = InOneUnit(call, then, otherwise);
        return Combine(call, [condition, then, otherwise], terms => Term.If(terms[0], terms[1], terms[2])) with
        {
            Unit = then.Unit,
            AddsUp = AddsUpWith(then, otherwise),
            BaselineYear = then.BaselineYear ?? otherwise.BaselineYear,
        };
    }

    /// <summary>Keeps a value for other years or other labels to read, so that it is computed only once.</summary>
    private Value Store(Value value)
    {
        Stage stage = AddStage(value, runsFrom: null);
        stage.Terms = value.Terms;
        return ReadStage(stage, value);
    }

    private Stage AddStage(Value value, int? runsFrom)
    {
        State StateOf(int index)
        {
            string name = new IndexedName($"part_{Stages.Count + 1}", value.Labels?.Labels[index]).ToString();
            return new State(name, FormulaUnit.PureText, value.Place.Text);
        }

        Output[] states = [.. Enumerable.Range(0, value.Terms.Length).Select(StateOf)];
        Stages.Add(new Stage(states, isScalar: value.Kind == QuantityKind.Scalar) { RunsFrom = runsFrom });
        return Stages[^1];
    }

    private static Value ReadStage(Stage stage, Value like) =>
        like with
        {
            Terms = [.. stage.Targets.Select((_, index) => new Term(TermKind.Stored) { Stage = stage, Index = index })],
        };

    private InputException Error(Expression part, string message) => entry.Formula.ErrorAt(part, message);
}
