namespace CouplingEngine.Core.Folding;

/// <summary>
/// Rewrites instructions and terms that name nodes into ones that name registers. A register is used again once its
/// node has been read for the last time.
/// </summary>
internal sealed class RegisterAssignment
{
    private const int Unassigned = -1;

    private readonly int[] _registerOf;
    private readonly Stack<int> _free = [];

    /// <param name="kept">The nodes whose registers serve no other: the inputs and the results.</param>
    public RegisterAssignment(int nodeCount, Instruction[] instructions, int[] termOperands, int[] kept)
    {
        _registerOf = new int[nodeCount];
        Array.Fill(_registerOf, Unassigned);
        Assign(ExpressionGraph.NoNode);
        Array.ForEach(kept, node => Assign(node));
        int keptCount = Count;

        // Backward, so that a node's life begins where it is last read, and ends where it is written.
        for (int position = instructions.Length - 1; position >= 0; position--)
        {
            Instruction step = instructions[position];
            int target = Of(step.Target);
            if (target >= keptCount)
            {
                _free.Push(target);
            }

            instructions[position] = AssignOperands(step, termOperands) with { Target = target };
        }
    }

    public int Count { get; private set; }

    public int Of(int node) => _registerOf[node];

    private Instruction AssignOperands(Instruction step, int[] termOperands)
    {
        if (step.Function != Function.Linear)
        {
            return step with { First = Assign(step.First), Second = Assign(step.Second), Third = Assign(step.Third) };
        }

        for (int term = step.First; term < step.Second; term++)
        {
            termOperands[term] = Assign(termOperands[term]);
        }

        return step;
    }

    private int Assign(int node)
    {
        if (_registerOf[node] == Unassigned)
        {
            _registerOf[node] = _free.TryPop(out int register) ? register : Count++;
        }

        return _registerOf[node];
    }
}
