using System.Globalization;
using CouplingEngine.Core.Formulas;
using NCalc;
using NCalc.Exceptions;
using Computation = System.Func<double[], double>;

namespace CouplingEngine.Studies.Decide;

/// <summary>
/// Turns text into a <see cref="Formula"/>. NCalc only parses. What may be computed is listed here, and all of it is
/// arithmetic on doubles, so a formula cannot loop, allocate or reach anything but its inputs.
/// </summary>
internal sealed class FormulaCompiler
{
    // The parser is recursive, so these two keep it from overflowing the stack.
    private const int MaxLength = FormulaParser.MaxLength;
    private const int MaxNesting = FormulaParser.MaxNesting;

    private static readonly Dictionary<string, Func<double, double>> UnaryFunctions = new()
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

    private static readonly string[] FunctionNames = [.. UnaryFunctions.Keys, "pow", "min", "max", "if"];

    private readonly ConfigNode _config;
    private readonly string _owner;
    private readonly NodeGraph _graph;
    private readonly List<Node> _inputs = [];

    private FormulaCompiler(ConfigNode config, string owner, NodeGraph graph)
    {
        _config = config;
        _owner = owner;
        _graph = graph;
    }

    private static string FunctionList => string.Join(", ", FunctionNames);

    /// <param name="config">The text of the formula.</param>
    /// <param name="owner">The node to name in an error.</param>
    public static Formula Compile(ConfigNode config, string owner, NodeGraph graph)
    {
        var compiler = new FormulaCompiler(config, owner, graph);
        Computation compute = compiler.Compile(compiler.Parse());
        return new Formula(config, [.. compiler._inputs], compute);
    }

    private LogicalExpression Parse()
    {
        string text = _config.Text;
        if (text.Length > MaxLength || DeepestNesting(text) > MaxNesting)
        {
            throw Error(
                $"is longer than {MaxLength} characters or nested more than {MaxNesting} deep. "
                    + "Make value nodes of its parts."
            );
        }

        try
        {
            var options = new LogicalExpressionParserOptions { IntegerNumberType = IntegerNumberType.Int64 };
            return LogicalExpressionParser.Parse(text, options, CultureInfo.InvariantCulture, CancellationToken.None);
        }
        catch (Exception error) when (error is NCalcException or FormatException or OverflowException)
        {
            string reason = error.GetBaseException().Message.TrimEnd('.');
            throw Error($"cannot be read: {reason}. Write it like exp(rate * warming) - 1.");
        }
    }

    private static int DeepestNesting(string text)
    {
        int depth = 0;
        int deepest = 0;
        foreach (char character in text)
        {
            if (character == '(')
            {
                depth++;
                deepest = Math.Max(deepest, depth);
            }
            else if (character == ')')
            {
                depth--;
            }
        }

        return deepest;
    }

    private Computation Compile(LogicalExpression expression) =>
        expression switch
        {
            ValueExpression { Value: int or long or double or decimal or bool } constant => CompileConstant(constant),
            Identifier name => CompileIdentifier(name),
            UnaryExpression unary => CompileUnary(unary),
            BinaryExpression binary => CompileBinary(binary),
            TernaryExpression test => CompileIf(test.LeftExpression, test.MiddleExpression, test.RightExpression),
            Function call => CompileCall(call.Identifier.Name, call.Parameters.AsSpan().ToArray()),
            _ => throw NotArithmeticError(),
        };

    private static Computation CompileConstant(ValueExpression constant)
    {
        double number = Convert.ToDouble(constant.Value, CultureInfo.InvariantCulture);
        return _ => number;
    }

    private Computation CompileIdentifier(Identifier identifier)
    {
        string name = identifier.Name;
        Node node = RequireNode(name);
        if (node.HasNamedStates)
        {
            throw Error(
                $"computes with '{name}', whose states are names. "
                    + $"Compare it, as in {name} == '{node.Variable!.States[0]}', or give it numbers in a table."
            );
        }

        return CompileInput(node);
    }

    private Computation CompileUnary(UnaryExpression unary) =>
        unary.Type switch
        {
            UnaryExpressionType.Positive => Compile(unary.Expression),
            UnaryExpressionType.Negate => Apply(x => -x, unary.Expression),
            UnaryExpressionType.Not => Apply(x => OneIf(x == 0), unary.Expression),
            _ => throw NotArithmeticError(),
        };

    private Computation CompileBinary(BinaryExpression binary)
    {
        LogicalExpression left = binary.LeftExpression;
        LogicalExpression right = binary.RightExpression;
        bool testsEquality = binary.Type is BinaryExpressionType.Equal or BinaryExpressionType.NotEqual;
        if (testsEquality && left is Identifier identifier && right is ValueExpression { Value: string state })
        {
            Node node = RequireNode(identifier.Name);
            return CompileStateTest(node, state, isNegated: binary.Type == BinaryExpressionType.NotEqual);
        }

        bool leftIsLogical = IsComparison(left) || left is UnaryExpression { Type: UnaryExpressionType.Not };
        if (IsComparison(binary) && leftIsLogical)
        {
            throw Error("compares what is already true or false. Write 1 < x and x < 3, or not (x > 1).");
        }

        return Fold(OperatorOf(binary.Type), [left, right]);
    }

    private static bool IsComparison(LogicalExpression expression)
    {
        BinaryExpressionType? type = (expression as BinaryExpression)?.Type;
        return type is BinaryExpressionType.Equal or BinaryExpressionType.NotEqual
            || type is BinaryExpressionType.Lesser or BinaryExpressionType.LesserOrEqual
            || type is BinaryExpressionType.Greater or BinaryExpressionType.GreaterOrEqual;
    }

    private Func<double, double, double> OperatorOf(BinaryExpressionType type)
    {
        // The parser binds these two otherwise than a modeler expects, as in -x**2.
        if (type is BinaryExpressionType.Exponentiation or BinaryExpressionType.BitwiseXOr)
        {
            throw Error("has ^ or **. Write a power as pow(x, y).");
        }

        return type switch
        {
            BinaryExpressionType.Plus => (x, y) => x + y,
            BinaryExpressionType.Minus => (x, y) => x - y,
            BinaryExpressionType.Times => (x, y) => x * y,
            BinaryExpressionType.Div => (x, y) => x / y,
            BinaryExpressionType.Equal => (x, y) => OneIf(x == y),
            BinaryExpressionType.NotEqual => (x, y) => OneIf(x != y),
            BinaryExpressionType.Lesser => (x, y) => OneIf(x < y),
            BinaryExpressionType.LesserOrEqual => (x, y) => OneIf(x <= y),
            BinaryExpressionType.Greater => (x, y) => OneIf(x > y),
            BinaryExpressionType.GreaterOrEqual => (x, y) => OneIf(x >= y),
            BinaryExpressionType.And => (x, y) => OneIf(x != 0 && y != 0),
            BinaryExpressionType.Or => (x, y) => OneIf(x != 0 || y != 0),
            _ => throw NotArithmeticError(),
        };
    }

    private Computation CompileCall(string name, LogicalExpression[] arguments)
    {
        string function = name.ToLowerInvariant();
        if (!FunctionNames.Contains(function))
        {
            throw Error($"calls the unknown function '{name}'. Choose from: {FunctionList}.");
        }

        int count = arguments.Length;
        return function switch
        {
            "if" when count == 3 => CompileIf(arguments[0], arguments[1], arguments[2]),
            "pow" when count == 2 => Fold(Math.Pow, arguments),
            "min" when count > 0 => Fold(Math.Min, arguments),
            "max" when count > 0 => Fold(Math.Max, arguments),
            _ when count == 1 && UnaryFunctions.ContainsKey(function) => Apply(UnaryFunctions[function], arguments[0]),
            _ => throw Error(
                $"gives {name} {count} arguments. "
                    + "Give 'if' three, 'pow' two, 'min' and 'max' several, and the others one."
            ),
        };
    }

    private Computation CompileIf(LogicalExpression test, LogicalExpression then, LogicalExpression otherwise)
    {
        Computation condition = Compile(test);
        Computation ifTrue = Compile(then);
        Computation ifFalse = Compile(otherwise);
        return inputs => condition(inputs) != 0 ? ifTrue(inputs) : ifFalse(inputs);
    }

    /// <summary>Compiles a comparison with the name of a state, as in policy == 'wait'.</summary>
    private Computation CompileStateTest(Node node, string state, bool isNegated)
    {
        if (node.Variable is null)
        {
            throw NotArithmeticError();
        }

        double stateValue = node.ValueOfState(node.RequireState(state, _config));
        Computation nodeValue = CompileInput(node);
        if (isNegated)
        {
            return inputs => OneIf(nodeValue(inputs) != stateValue);
        }

        return inputs => OneIf(nodeValue(inputs) == stateValue);
    }

    /// <summary>Makes a node an input of the formula, unless it is one already, and reads it.</summary>
    private Computation CompileInput(Node node)
    {
        if (!_inputs.Contains(node))
        {
            _inputs.Add(node);
        }

        int index = _inputs.IndexOf(node);
        return inputs => inputs[index];
    }

    private Computation Apply(Func<double, double> function, LogicalExpression argument)
    {
        Computation inner = Compile(argument);
        return inputs => function(inner(inputs));
    }

    /// <summary>Combines the arguments from the left, as in f(f(a, b), c).</summary>
    private Computation Fold(Func<double, double, double> function, LogicalExpression[] arguments)
    {
        Computation result = Compile(arguments[0]);
        foreach (LogicalExpression argument in arguments.Skip(1))
        {
            Computation left = result;
            Computation right = Compile(argument);
            result = inputs => function(left(inputs), right(inputs));
        }

        return result;
    }

    private static double OneIf(bool condition) => condition ? 1 : 0;

    private Node RequireNode(string name)
    {
        Node? node = _graph.Find(name);
        if (node is null)
        {
            throw Error($"has the unknown name '{name}'. {Suggestion.For(name, _graph.Names)}");
        }

        if (node.Kind == NodeKind.Run)
        {
            throw Error($"reads the run '{name}'. Add a value node that takes one result 'from' it.");
        }

        return node;
    }

    private InputException NotArithmeticError() =>
        Error($"does more than compute. Use numbers, nodes, + - * /, comparisons, and, or, not, and {FunctionList}.");

    private InputException Error(string fault) => _config.Error($"a formula of '{_owner}' {fault}");
}
