using System.Globalization;
using NCalc;
using NCalc.Exceptions;
using Computation = System.Func<double[], double>;

namespace CouplingEngine.Studies.Decide;

/// <summary>
/// Turns text into a <see cref="Formula"/>. NCalc only parses. What may be computed is listed here, and all of it is arithmetic on doubles,
/// so a formula cannot loop, allocate or reach anything but its inputs.
/// </summary>
internal sealed class FormulaCompiler
{
    // The parser is recursive.
    private const int MostCharacters = 2000,
        MostNesting = 24;

    private static readonly Dictionary<string, Func<double, double>> OfOneNumber = new()
    {
        ["abs"] = Math.Abs,
        ["ceiling"] = Math.Ceiling,
        ["exp"] = Math.Exp,
        ["floor"] = Math.Floor,
        ["ln"] = Math.Log,
        ["log10"] = Math.Log10,
        ["log2"] = Math.Log2,
        ["sqrt"] = Math.Sqrt,
        ["tanh"] = Math.Tanh,
    };

    private static readonly string[] Functions = [.. OfOneNumber.Keys, "pow", "min", "max", "if"];

    private readonly ConfigNode _text;
    private readonly string _owner;
    private readonly NodeGraph _network;
    private readonly List<Node> _inputs = [];

    private FormulaCompiler(ConfigNode text, string owner, NodeGraph network) =>
        (_text, _owner, _network) = (text, owner, network);

    /// <param name="owner">The node to name in an error.</param>
    public static Formula Compile(ConfigNode text, string owner, NodeGraph network)
    {
        var compiler = new FormulaCompiler(text, owner, network);
        Computation compute = compiler.Of(compiler.Parse());
        return new Formula(text, [.. compiler._inputs], compute);
    }

    private static double Truth(bool holds) => holds ? 1 : 0;

    private static bool Compares(LogicalExpression expression) =>
        expression
            is BinaryExpression
            {
                Type: BinaryExpressionType.Equal
                    or BinaryExpressionType.NotEqual
                    or BinaryExpressionType.Lesser
                    or BinaryExpressionType.LesserOrEqual
                    or BinaryExpressionType.Greater
                    or BinaryExpressionType.GreaterOrEqual,
            };

    private LogicalExpression Parse()
    {
        int depth = 0;
        if (
            _text.Text.Length > MostCharacters
            || _text.Text.Any(sign =>
                (
                    depth +=
                        sign == '(' ? 1
                        : sign == ')' ? -1
                        : 0
                ) > MostNesting
            )
        )
        {
            throw Error(
                $"is longer than {MostCharacters} characters or nested more than {MostNesting} deep. Make value nodes of its parts."
            );
        }

        try
        {
            return LogicalExpressionParser.Parse(
                _text.Text,
                new LogicalExpressionParserOptions { IntegerNumberType = IntegerNumberType.Int64 },
                CultureInfo.InvariantCulture,
                default
            );
        }
        catch (Exception error) when (error is NCalcException or FormatException or OverflowException)
        {
            throw Error(
                $"cannot be read: {error.GetBaseException().Message.TrimEnd('.')}. Write it like exp(rate * warming) - 1."
            );
        }
    }

    private Computation Of(LogicalExpression expression) =>
        expression switch
        {
            ValueExpression { Value: int or long or double or decimal or bool } constant
                when Convert.ToDouble(constant.Value, CultureInfo.InvariantCulture) is var number => _ => number,
            Identifier name => NodeOf(name) is { HasNamedStates: false } node
                ? Read(node)
                : throw Error(
                    $"computes with '{name.Name}', whose states are names. Compare it, as in {name.Name} == '{NodeOf(name).Variable!.States[0]}', or give it numbers in a table."
                ),
            UnaryExpression { Type: UnaryExpressionType.Positive } unary => Of(unary.Expression),
            UnaryExpression { Type: UnaryExpressionType.Negate } unary => Apply(x => -x, unary.Expression),
            UnaryExpression { Type: UnaryExpressionType.Not } unary => Apply(x => Truth(x == 0), unary.Expression),
            BinaryExpression
            {
                Type: BinaryExpressionType.Equal or BinaryExpressionType.NotEqual,
                LeftExpression: Identifier name,
                RightExpression: ValueExpression { Value: string state }
            } test => IsIn(NodeOf(name), state, test.Type == BinaryExpressionType.Equal),
            BinaryExpression test
                when Compares(test)
                    && (
                        Compares(test.LeftExpression)
                        || test.LeftExpression is UnaryExpression { Type: UnaryExpressionType.Not }
                    ) => throw Error("compares what is already true or false. Write 1 < x and x < 3, or not (x > 1)."),
            BinaryExpression binary => Apply(OperatorOf(binary.Type), [binary.LeftExpression, binary.RightExpression]),
            TernaryExpression choice => Choose(choice.LeftExpression, choice.MiddleExpression, choice.RightExpression),
            Function call => Call(call.Identifier.Name, call.Parameters.AsSpan().ToArray()),
            _ => throw NotArithmetic(),
        };

    private Func<double, double, double> OperatorOf(BinaryExpressionType type) =>
        type switch
        {
            BinaryExpressionType.Plus => (x, y) => x + y,
            BinaryExpressionType.Minus => (x, y) => x - y,
            BinaryExpressionType.Times => (x, y) => x * y,
            BinaryExpressionType.Div => (x, y) => x / y,
            BinaryExpressionType.Equal => (x, y) => Truth(x == y),
            BinaryExpressionType.NotEqual => (x, y) => Truth(x != y),
            BinaryExpressionType.Lesser => (x, y) => Truth(x < y),
            BinaryExpressionType.LesserOrEqual => (x, y) => Truth(x <= y),
            BinaryExpressionType.Greater => (x, y) => Truth(x > y),
            BinaryExpressionType.GreaterOrEqual => (x, y) => Truth(x >= y),
            BinaryExpressionType.And => (x, y) => Truth(x != 0 && y != 0),
            BinaryExpressionType.Or => (x, y) => Truth(x != 0 || y != 0),
            // The parser binds these two otherwise than a modeler expects, as in -x**2.
            BinaryExpressionType.Exponentiation or BinaryExpressionType.BitwiseXOr => throw Error(
                "has ^ or **. Write a power as pow(x, y)."
            ),
            _ => throw NotArithmetic(),
        };

    private Computation Call(string name, LogicalExpression[] arguments) =>
        (name.ToLowerInvariant(), arguments) switch
        {
            (var known, [var only]) when OfOneNumber.TryGetValue(known, out var function) => Apply(function, only),
            ("pow", [_, _]) => Apply(Math.Pow, arguments),
            ("min", [_, ..]) => Apply(Math.Min, arguments),
            ("max", [_, ..]) => Apply(Math.Max, arguments),
            ("if", [var test, var then, var otherwise]) => Choose(test, then, otherwise),
            var (known, _) when Functions.Contains(known) => throw Error(
                $"gives {name} {arguments.Length} arguments. Give 'if' three, 'pow' two, 'min' and 'max' several, and the others one."
            ),
            _ => throw Error($"calls the unknown function '{name}'. Choose from: {string.Join(", ", Functions)}."),
        };

    private Computation Apply(Func<double, double> function, LogicalExpression argument)
    {
        Computation inner = Of(argument);
        return inputs => function(inner(inputs));
    }

    private Computation Apply(Func<double, double, double> function, LogicalExpression[] arguments) =>
        arguments.Select(Of).Aggregate((left, right) => inputs => function(left(inputs), right(inputs)));

    private Computation Choose(LogicalExpression test, LogicalExpression then, LogicalExpression otherwise)
    {
        Computation holds = Of(test),
            first = Of(then),
            second = Of(otherwise);
        return inputs => holds(inputs) != 0 ? first(inputs) : second(inputs);
    }

    private Computation IsIn(Node node, string state, bool wanted)
    {
        double reading = node.Variable is null ? throw NotArithmetic() : node.Reading(node.Require(state, _text));
        Computation read = Read(node);
        return inputs => Truth(read(inputs) == reading == wanted);
    }

    private Computation Read(Node node)
    {
        if (!_inputs.Contains(node))
        {
            _inputs.Add(node);
        }

        int place = _inputs.IndexOf(node);
        return inputs => inputs[place];
    }

    private Node NodeOf(Identifier name) =>
        _network.Find(name.Name) switch
        {
            null => throw Error($"has the unknown name '{name.Name}'. {Suggestion.For(name.Name, _network.Names)}"),
            { Kind: NodeKind.Run } => throw Error(
                $"reads the run '{name.Name}'. Add a value node that takes one result 'from' it."
            ),
            var node => node,
        };

    private InputException NotArithmetic() =>
        Error(
            $"does more than compute. Use numbers, nodes, + - * /, comparisons, and, or, not, and {string.Join(", ", Functions)}."
        );

    private InputException Error(string fault) => _text.Error($"a formula of '{_owner}' {fault}");
}
