using CouplingEngine.Core.Numbers;

namespace CouplingEngine.Core.Folding;

/// <summary>
/// A number that is not known yet: a node of the thread's <see cref="ExpressionGraph"/>, times a factor, plus an
/// offset. Arithmetic with constants changes only those two, so the losses of all countries that are multiples of
/// one region's share its node.
/// </summary>
/// <remarks>The default is the constant 0.</remarks>
internal readonly record struct Symbol(int Node, double Factor, double Offset) : IReal<Symbol>
{
    /// <summary>
    /// A factor that a recurrence drives beyond this, or its inverse, goes into the node before it overflows.
    /// </summary>
    private const double LargestFactor = 1e60;

    public bool IsConstant => Node == ExpressionGraph.NoNode;

    private static ExpressionGraph Graph => ExpressionGraph.Current;

    public static implicit operator Symbol(double value) => new(ExpressionGraph.NoNode, Factor: 0, value);

    public static Symbol operator +(Symbol left, Symbol right)
    {
        double offset = left.Offset + right.Offset;
        if (left.IsConstant || right.IsConstant || left.Node == right.Node)
        {
            double factor = left.Factor + right.Factor;
            return factor == 0 ? offset : new Symbol(Math.Max(left.Node, right.Node), factor, offset);
        }

        // The larger factor stays outside, so that the weight within is at most 1.
        var (first, second) = Math.Abs(left.Factor) >= Math.Abs(right.Factor) ? (left, right) : (right, left);
        return new Symbol(Graph.Sum(first.Node, second.Node, second.Factor / first.Factor), first.Factor, offset);
    }

    public static Symbol operator -(Symbol left, Symbol right) => left + -right;

    public static Symbol operator -(Symbol value) => new(value.Node, -value.Factor, -value.Offset);

    public static Symbol operator *(Symbol left, Symbol right)
    {
        if (left.IsConstant || right.IsConstant)
        {
            return left.IsConstant ? right.Times(left.Offset) : left.Times(right.Offset);
        }

        Symbol x = left.WithoutOffset();
        Symbol y = right.WithoutOffset();
        int product = Graph.Apply(Function.Multiply, Math.Min(x.Node, y.Node), Math.Max(x.Node, y.Node));
        return Multiple(product, x.Factor * y.Factor, offset: 0);
    }

    public static Symbol operator /(Symbol left, Symbol right)
    {
        if (right.IsConstant)
        {
            return left.IsConstant
                ? left.Offset / right.Offset
                : Multiple(left.Node, left.Factor / right.Offset, left.Offset / right.Offset);
        }

        Symbol x = left.IsConstant ? Of(NodeOf(1.0)).Times(left.Offset) : left.WithoutOffset();
        Symbol y = right.WithoutOffset();
        return Multiple(Graph.Apply(Function.Divide, x.Node, y.Node), x.Factor / y.Factor, offset: 0);
    }

    /// <summary>The value of a node.</summary>
    public static Symbol Of(int node) => new(node, Factor: 1, Offset: 0);

    /// <summary>A node that has the value of a symbol.</summary>
    public static int NodeOf(Symbol x) =>
        x is { Factor: 1, Offset: 0 } ? x.Node : Graph.Scale(x.Node, x.Factor, x.Offset);

    public static Symbol MultiplyAdd(Symbol left, Symbol right, Symbol addend) => left * right + addend;

    public static Symbol Exp(Symbol x) => x.IsConstant ? Math.Exp(x.Offset) : Apply(Function.Exp, x);

    public static Symbol ExpM1(Symbol x) => x.IsConstant ? Float64.ExpM1(x.Offset).Value : Apply(Function.ExpM1, x);

    public static Symbol Log(Symbol x) => x.IsConstant ? Math.Log(x.Offset) : Apply(Function.Log, x);

    public static Symbol Sqrt(Symbol x) => x.IsConstant ? Math.Sqrt(x.Offset) : Apply(Function.Sqrt, x);

    public static Symbol Abs(Symbol x) => x.IsConstant ? Math.Abs(x.Offset) : Apply(Function.Abs, x);

    public static Symbol Pow(Symbol x, Symbol y) =>
        (x.IsConstant, y.IsConstant, y.Offset) switch
        {
            (true, true, _) => Float64.Pow(x.Offset, y.Offset).Value,
            (_, true, 1) => x,
            (_, true, 2) => x * x,
            _ => Apply(Function.Pow, x, y),
        };

    public static Symbol Min(Symbol x, Symbol y) =>
        x.IsConstant && y.IsConstant ? Math.Min(x.Offset, y.Offset) : Apply(Function.Min, x, y);

    public static Symbol Max(Symbol x, Symbol y) =>
        x.IsConstant && y.IsConstant ? Math.Max(x.Offset, y.Offset) : Apply(Function.Max, x, y);

    public static Symbol Select(Symbol test, Symbol ifPositive, Symbol otherwise)
    {
        if (test.IsConstant)
        {
            return test.Offset > 0 ? ifPositive : otherwise;
        }

        return Of(Graph.Apply(Function.Select, NodeOf(test), NodeOf(ifPositive), NodeOf(otherwise)));
    }

    /// <summary>
    /// Equations that look at a value may take another course in each draw, so the recording is then void.
    /// </summary>
    public static double Magnitude(Symbol x) => x.IsConstant ? Math.Abs(x.Offset) : Graph.Abandon();

    /// <summary>A factor of zero goes into a node too, where it keeps a NaN as it would in a run.</summary>
    private static Symbol Multiple(int node, double factor, double offset) =>
        Math.Abs(factor) is > 1 / LargestFactor and < LargestFactor
            ? new Symbol(node, factor, offset)
            : Of(Graph.Scale(node, factor, offset));

    private static Symbol Apply(Function function, Symbol x) => Of(Graph.Apply(function, NodeOf(x)));

    private static Symbol Apply(Function function, Symbol x, Symbol y) =>
        Of(Graph.Apply(function, NodeOf(x), NodeOf(y)));

    private Symbol Times(double constant) =>
        IsConstant ? Offset * constant : Multiple(Node, Factor * constant, Offset * constant);

    private Symbol WithoutOffset() => Offset == 0 ? this : Of(NodeOf(this));
}
