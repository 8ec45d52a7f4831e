using System.Runtime.InteropServices;

namespace CouplingEngine.Core.Folding;

/// <summary>What a node does with its operands.</summary>
internal enum Function : byte
{
    /// <summary>A value that is given from outside.</summary>
    Input,

    /// <summary>First + Weight × Second + Offset.</summary>
    Linear,
    Multiply,
    Divide,
    Pow,
    Min,
    Max,
    Exp,
    ExpM1,
    Log,
    Sqrt,
    Abs,
    Select,
}

/// <summary>One step of arithmetic. Its operands are earlier nodes, or <see cref="ExpressionGraph.NoNode"/>.</summary>
internal readonly record struct Node(Function Function, int First, int Second, int Third, double Weight, double Offset)
{
    // Nodes that share their first two operands seldom differ, and the hash is a good part of a recording's time.
    public override int GetHashCode() => (First * 486187739) + (Second * 16777619) + (Weight + Offset).GetHashCode();
}

/// <summary>The arithmetic that was done on <see cref="Symbol"/>s. What is done twice is recorded once.</summary>
internal sealed class ExpressionGraph : IDisposable
{
    /// <summary>Stands for an operand that a function does not have, and for that of a constant.</summary>
    public const int NoNode = 0;

    /// <summary>The year of what holds for a whole run.</summary>
    public const int NoYear = int.MinValue;

    [ThreadStatic]
    private static ExpressionGraph? t_current;

    private readonly List<Node> _nodes;
    private readonly List<int> _years;
    private readonly Dictionary<Node, int> _known = [];

    /// <summary>Begins to record this thread's arithmetic, until it is disposed.</summary>
    /// <param name="expectedNodes">Lists that grow to a million entries would leave as much again as garbage.</param>
    public ExpressionGraph(int expectedNodes)
    {
        _nodes = new List<Node>(expectedNodes) { default };
        _years = new List<int>(expectedNodes) { NoYear };
        t_current = this;
    }

    public static ExpressionGraph Current => t_current!;

    public ReadOnlySpan<Node> Nodes => CollectionsMarshal.AsSpan(_nodes);

    /// <summary>The year of the operation that is being recorded, if any is.</summary>
    public int CurrentYear { get; set; } = NoYear;

    /// <summary>For each node, the year in which it was recorded, or that of a later operand.</summary>
    public ReadOnlySpan<int> Years => CollectionsMarshal.AsSpan(_years);

    /// <summary>Whether the equations asked for a value that is not known, so that the record does not hold.</summary>
    public bool IsAbandoned { get; private set; }

    public int Input(int year) => Append(default, year);

    /// <summary>The node of first + weight × second.</summary>
    public int Sum(int first, int second, double weight)
    {
        // Weighted sums are many and seldom repeat, so only plain sums and differences are looked up.
        var node = new Node(Function.Linear, first, second, NoNode, weight, Offset: 0);
        return Math.Abs(weight) == 1 ? FindOrAppend(node) : Append(node);
    }

    /// <summary>The node of factor × operand + offset.</summary>
    public int Scale(int operand, double factor, double offset) =>
        FindOrAppend(new Node(Function.Linear, NoNode, operand, NoNode, factor, offset));

    public int Apply(Function function, int first, int second = NoNode, int third = NoNode) =>
        FindOrAppend(new Node(function, first, second, third, Weight: 0, Offset: 0));

    /// <returns>A magnitude at which any iteration ends.</returns>
    public double Abandon()
    {
        IsAbandoned = true;
        return 0;
    }

    public void Dispose() => t_current = null;

    private int FindOrAppend(Node node)
    {
        ref int index = ref CollectionsMarshal.GetValueRefOrAddDefault(_known, node, out bool exists);
        if (!exists)
        {
            index = Append(node);
        }

        return index;
    }

    private int Append(Node node)
    {
        int yearOfOperands = Math.Max(_years[node.First], Math.Max(_years[node.Second], _years[node.Third]));
        return Append(node, Math.Max(CurrentYear, yearOfOperands));
    }

    private int Append(Node node, int year)
    {
        _nodes.Add(node);
        _years.Add(year);
        return _nodes.Count - 1;
    }
}
