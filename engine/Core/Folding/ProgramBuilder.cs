namespace CouplingEngine.Core.Folding;

/// <summary>
/// Turns a graph into a program. It drops what no result needs, merges chains of additions into weighted sums in which
/// each operand occurs once, and orders the steps by year, so that few values are alive at a time.
/// </summary>
internal sealed class ProgramBuilder
{
    /// <summary>
    /// A sum over time is taken in stretches of this many years, whose terms fit in the processor's cache.
    /// </summary>
    private const int YearsPerStretch = 16;

    private const int None = ExpressionGraph.NoNode;

    private readonly ExpressionGraph _graph;
    private readonly int[] _inputs;
    private readonly int[] _results;

    /// <summary>For each node, how many needed nodes and results use it.</summary>
    private readonly int[] _uses;

    /// <summary>For each node, whether it is a sum that becomes part of the one sum that uses it.</summary>
    private readonly bool[] _isMerged;

    /// <summary>For each node, its place among the terms of the last sum that had it.</summary>
    private readonly int[] _termOf;

    // Until registers are assigned, these name nodes.
    private readonly List<Instruction> _instructions = [];
    private readonly List<int> _termOperands = [];

    private readonly List<double> _termWeights = [];
    private readonly Stack<(int Node, double Weight)> _pendingTerms = [];

    /// <param name="inputs">Nodes, like <paramref name="results"/>.</param>
    public ProgramBuilder(ExpressionGraph graph, int[] inputs, int[] results)
    {
        _graph = graph;
        _inputs = inputs;
        _results = results;
        _uses = new int[graph.Nodes.Length];
        _isMerged = new bool[graph.Nodes.Length];
        _termOf = new int[graph.Nodes.Length];
    }

    public FoldedProgram Build()
    {
        CountUses();
        FindMergedSums();
        foreach (int node in NodesToComputeByYear())
        {
            AddInstruction(node);
        }

        Instruction[] instructions = [.. _instructions];
        int[] termOperands = [.. _termOperands];
        var registers = new RegisterAssignment(
            _uses.Length,
            instructions,
            termOperands,
            kept: [.. _inputs, .. _results]
        );
        return new FoldedProgram(
            instructions,
            termOperands,
            [.. _termWeights],
            registers.Count,
            Array.ConvertAll(_inputs, registers.Of),
            Array.ConvertAll(_results, registers.Of)
        );
    }

    private void CountUses()
    {
        foreach (int result in _results)
        {
            _uses[result]++;
        }

        ReadOnlySpan<Node> nodes = _graph.Nodes;
        for (int index = nodes.Length - 1; index > None; index--)
        {
            if (_uses[index] > 0)
            {
                _uses[nodes[index].First]++;
                _uses[nodes[index].Second]++;
                _uses[nodes[index].Third]++;
            }
        }
    }

    private void FindMergedSums()
    {
        ReadOnlySpan<Node> nodes = _graph.Nodes;
        for (int sum = None + 1; sum < nodes.Length; sum++)
        {
            if (_uses[sum] > 0 && nodes[sum].Function == Function.Linear)
            {
                _isMerged[nodes[sum].First] = CanMerge(nodes[sum].First, sum);
                _isMerged[nodes[sum].Second] = CanMerge(nodes[sum].Second, sum);
            }
        }
    }

    private bool CanMerge(int operand, int sum) =>
        _uses[operand] == 1
        && _graph.Nodes[operand].Function == Function.Linear
        && _graph.Years[operand] / YearsPerStretch == _graph.Years[sum] / YearsPerStretch;

    /// <summary>
    /// No node has a later year than one that uses it, and within a year the order stays that of the graph.
    /// </summary>
    private IEnumerable<int> NodesToComputeByYear()
    {
        SortedDictionary<int, List<int>> byYear = [];
        int lastYear = ExpressionGraph.NoYear;
        List<int> ofYear = byYear[lastYear] = [];
        for (int node = None + 1; node < _uses.Length; node++)
        {
            if (_uses[node] == 0 || _isMerged[node] || _graph.Nodes[node].Function == Function.Input)
            {
                continue;
            }

            if (_graph.Years[node] != lastYear)
            {
                lastYear = _graph.Years[node];
                ofYear = byYear.GetValueOrDefault(lastYear) ?? (byYear[lastYear] = []);
            }

            ofYear.Add(node);
        }

        return byYear.Values.SelectMany(nodes => nodes);
    }

    private void AddInstruction(int index)
    {
        Node node = _graph.Nodes[index];
        if (node.Function != Function.Linear)
        {
            _instructions.Add(new Instruction(node.Function, index, node.First, node.Second, node.Third));
            return;
        }

        int constantTerm = _termOperands.Count;
        _termOperands.Add(None);
        _termWeights.Add(0);
        Expand(node, weight: 1, constantTerm);
        while (_pendingTerms.TryPop(out var term))
        {
            if (_isMerged[term.Node])
            {
                Expand(_graph.Nodes[term.Node], term.Weight, constantTerm);
            }
            else if (term.Node != None)
            {
                AddTerm(term.Node, term.Weight, constantTerm);
            }
        }

        _instructions.Add(new Instruction(Function.Linear, index, constantTerm, _termOperands.Count, None));
    }

    private void Expand(Node sum, double weight, int constantTerm)
    {
        _termWeights[constantTerm] += weight * sum.Offset;
        _pendingTerms.Push((sum.First, weight));
        _pendingTerms.Push((sum.Second, weight * sum.Weight));
    }

    private void AddTerm(int node, double weight, int constantTerm)
    {
        bool isInThisSum = _termOf[node] > constantTerm;
        if (isInThisSum)
        {
            _termWeights[_termOf[node]] += weight;
            return;
        }

        _termOf[node] = _termOperands.Count;
        _termOperands.Add(node);
        _termWeights.Add(weight);
    }
}
