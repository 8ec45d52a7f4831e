using System.Numerics;

namespace CouplingEngine.Core.Numbers;

/// <summary>The reverse pass of a <see cref="Tape"/> for several sums at once, one in each lane of a vector.</summary>
internal sealed class LaneAdjoints(Tape tape)
{
    private Vector<double>[] _adjoints = [];

    public static int Count => Vector<double>.Count;

    /// <summary>Adds a node, with a weight, to the sum in one lane.</summary>
    public void Seed(int lane, int node, double weight)
    {
        MakeRoom();
        _adjoints[node] = _adjoints[node].WithElement(lane, _adjoints[node][lane] + weight);
    }

    /// <summary>Differentiates each lane's sum by each variable, and clears the seeds.</summary>
    /// <param name="gradients">One for each lane that is in use.</param>
    public void Backpropagate(ReadOnlySpan<double[]> gradients)
    {
        MakeRoom();
        Vector<double>[] adjoints = _adjoints;
        ReadOnlySpan<Tape.Node> nodes = tape.Nodes;
        int lastVariableNode = gradients[0].Length;
        for (int i = nodes.Length - 1; i > lastVariableNode; i--)
        {
            Vector<double> adjoint = adjoints[i];
            adjoints[i] = default;

            // Masking the zeros keeps the infinite slope of a branch not taken out of the sums.
            Vector<double> isZero = Vector.Equals<double>(adjoint, default);
            ref readonly Tape.Node node = ref nodes[i];
            adjoints[node.Left] += Vector.AndNot(adjoint * node.LeftSlope, isZero);
            if (node.Right != Tape.ConstantNode)
            {
                adjoints[node.Right] += Vector.AndNot(adjoint * node.RightSlope, isZero);
            }
        }

        for (int lane = 0; lane < gradients.Length; lane++)
        {
            for (int variable = 0; variable < lastVariableNode; variable++)
            {
                gradients[lane][variable] = adjoints[Tape.FirstVariableNode + variable][lane];
            }
        }

        adjoints.AsSpan(0, lastVariableNode + 1).Clear();
    }

    private void MakeRoom()
    {
        if (_adjoints.Length < tape.Nodes.Length)
        {
            Array.Resize(ref _adjoints, tape.Nodes.Length);
        }
    }
}
