using System.Runtime.CompilerServices;

namespace CouplingEngine.Core.Numbers;

/// <summary>The record of a computation for reverse-mode differentiation (Griewank and Walther 2008).</summary>
internal sealed class Tape
{
    [ThreadStatic]
    private static Tape? t_recording;

    private Node[] _nodes = new Node[1024];
    private double[] _adjoints = [];
    private int _count,
        _lastSeed;

    /// <summary>Starts afresh on this thread. Node 0 stands for every constant; the variables follow it.</summary>
    public void Begin(int variables)
    {
        t_recording = this;
        _count = variables + 1;
        if (_count > _nodes.Length)
        {
            _nodes = new Node[2 * _count];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Record(int left, double leftSlope, int right, double rightSlope) =>
        (left | right) == 0 ? 0 : t_recording!.Append(left, leftSlope, right, rightSlope);

    /// <summary>Adds a node, with a weight, to the sum that the next sweep differentiates.</summary>
    public void Seed(int node, double weight)
    {
        MakeRoomForAdjoints();
        _adjoints[node] += weight;
        _lastSeed = Math.Max(_lastSeed, node);
    }

    /// <summary>Gives the derivative by each variable, and clears the seeds.</summary>
    public void Sweep(Span<double> gradient)
    {
        MakeRoomForAdjoints();
        double[] adjoints = _adjoints;
        Node[] nodes = _nodes;
        for (int i = _lastSeed; i > gradient.Length; i--)
        {
            double adjoint = adjoints[i];
            // Skipping zeros also keeps the infinite slope of a branch not taken out of the sum.
            if (adjoint != 0)
            {
                ref Node node = ref nodes[i];
                adjoints[node.Left] += adjoint * node.LeftSlope;
                if (node.Right != 0)
                {
                    adjoints[node.Right] += adjoint * node.RightSlope;
                }

                adjoints[i] = 0;
            }
        }

        adjoints.AsSpan(1, gradient.Length).CopyTo(gradient);
        adjoints.AsSpan(0, gradient.Length + 1).Clear();
        _lastSeed = 0;
    }

    private int Append(int left, double leftSlope, int right, double rightSlope)
    {
        if (_count == _nodes.Length)
        {
            Array.Resize(ref _nodes, 2 * _count);
        }

        // A constant goes to the right, where the sweep skips it.
        _nodes[_count] = left != 0 ? new Node(left, right, leftSlope, rightSlope) : new Node(right, 0, rightSlope, 0);
        return _count++;
    }

    private void MakeRoomForAdjoints()
    {
        if (_adjoints.Length < _count)
        {
            Array.Resize(ref _adjoints, _nodes.Length);
        }
    }

    private readonly record struct Node(int Left, int Right, double LeftSlope, double RightSlope);
}
