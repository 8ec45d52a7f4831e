using System.Runtime.CompilerServices;

namespace CouplingEngine.Core.Numbers;

/// <summary>The record of a computation for reverse-mode differentiation (Griewank and Walther 2008).</summary>
internal sealed class Tape
{
    /// <summary>The node that stands for every constant. It is zero, so that a bitwise or can test two nodes.</summary>
    public const int ConstantNode = 0;

    /// <summary>The independent variables have the nodes from this one on, and the operations follow them.</summary>
    public const int FirstVariableNode = 1;

    private const int InitialCapacity = 1024;

    /// <summary>The tape on which this thread's arithmetic is recorded.</summary>
    [ThreadStatic]
    private static Tape? t_recording;

    private Node[] _nodes = new Node[InitialCapacity];
    private int _count;

    /// <summary>For each node, the derivative of the seeded sum by that node's value.</summary>
    private double[] _adjoints = [];

    /// <summary>Where the reverse pass starts, since later nodes cannot affect the seeded sum.</summary>
    private int _lastSeededNode;

    /// <summary>The operations so far, after the unused nodes of the constant and the variables.</summary>
    public ReadOnlySpan<Node> Nodes => _nodes.AsSpan(0, _count);

    /// <summary>Empties the tape, and makes it the one that records on this thread.</summary>
    public void Begin(int variables)
    {
        t_recording = this;
        _count = FirstVariableNode + variables;
        if (_count > _nodes.Length)
        {
            _nodes = new Node[2 * _count];
        }
    }

    /// <summary>
    /// Records an operation by the nodes of its operands and its derivatives by them, and returns the result's node.
    /// An operation on two constants gives a constant, and is not recorded.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Record(int left, double leftSlope, int right, double rightSlope) =>
        (left | right) == ConstantNode ? ConstantNode : t_recording!.Append(left, leftSlope, right, rightSlope);

    /// <summary>Adds a node, with a weight, to the sum that the next reverse pass differentiates.</summary>
    public void Seed(int node, double weight)
    {
        MakeRoomForAdjoints();
        _adjoints[node] += weight;
        _lastSeededNode = Math.Max(_lastSeededNode, node);
    }

    /// <summary>The reverse pass: differentiates the seeded sum by each variable, and clears the seeds.</summary>
    public void Backpropagate(Span<double> gradient)
    {
        MakeRoomForAdjoints();
        double[] adjoints = _adjoints;
        Node[] nodes = _nodes;
        int lastVariableNode = gradient.Length;
        for (int i = _lastSeededNode; i > lastVariableNode; i--)
        {
            double adjoint = adjoints[i];
            // Skipping zeros also keeps the infinite slope of a branch not taken out of the sum.
            if (adjoint != 0)
            {
                ref Node node = ref nodes[i];
                adjoints[node.Left] += adjoint * node.LeftSlope;
                if (node.Right != ConstantNode)
                {
                    adjoints[node.Right] += adjoint * node.RightSlope;
                }

                adjoints[i] = 0;
            }
        }

        adjoints.AsSpan(FirstVariableNode, gradient.Length).CopyTo(gradient);
        adjoints.AsSpan(0, lastVariableNode + 1).Clear();
        _lastSeededNode = ConstantNode;
    }

    private int Append(int left, double leftSlope, int right, double rightSlope)
    {
        if (_count == _nodes.Length)
        {
            Array.Resize(ref _nodes, 2 * _count);
        }

        // A constant goes to the right, where the reverse pass skips it.
        _nodes[_count] =
            left != ConstantNode
                ? new Node(left, right, leftSlope, rightSlope)
                : new Node(Left: right, Right: ConstantNode, LeftSlope: rightSlope, RightSlope: 0);
        return _count++;
    }

    private void MakeRoomForAdjoints()
    {
        if (_adjoints.Length < _count)
        {
            Array.Resize(ref _adjoints, _nodes.Length);
        }
    }

    /// <summary>One operation: the nodes of its two operands, and its derivative by each.</summary>
    internal readonly record struct Node(int Left, int Right, double LeftSlope, double RightSlope);
}
