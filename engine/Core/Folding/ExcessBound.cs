using System.Runtime.InteropServices;

namespace CouplingEngine.Core.Folding;

/// <summary>
/// A symbol that is above zero if any of many excesses is, and that takes far fewer steps than their maximum. It may
/// also be above zero where some come close.
/// </summary>
/// <remarks>
/// An excess such as a country's damages less its GDP is a negative constant plus multiples of a few nodes. Divided by
/// that constant, all that have the same nodes are bounded together, by the range of each node's weight among them.
/// </remarks>
internal sealed class ExcessBound
{
    private const int MaxTerms = 6;

    private readonly Dictionary<int[], WeightRanges> _ranges = new(new SameNodes());
    private readonly List<Symbol> _others = [];

    // The excess that is being added, as a constant plus terms.
    private readonly List<int> _nodes = [];
    private readonly List<double> _weights = [];
    private double _constant;

    public void Add(Symbol excess)
    {
        _nodes.Clear();
        _weights.Clear();
        _constant = excess.Offset;
        if (!TryExpand(excess.Node, excess.Factor, depth: 0) || !(_constant < 0))
        {
            _others.Add(excess);
            return;
        }

        Span<int> nodes = CollectionsMarshal.AsSpan(_nodes);
        Span<double> weights = CollectionsMarshal.AsSpan(_weights);
        nodes.Sort(weights);
        if (!_ranges.GetAlternateLookup<ReadOnlySpan<int>>().TryGetValue(nodes, out WeightRanges? ranges))
        {
            ranges = _ranges[[.. nodes]] = new WeightRanges(nodes.Length);
        }

        for (int term = 0; term < weights.Length; term++)
        {
            ranges.Include(term, weights[term] / -_constant);
        }
    }

    /// <summary>Zero if no excess is above zero, and NaN if any is NaN.</summary>
    public Symbol Build()
    {
        // In the order of time, so that no value has to be kept for long.
        IEnumerable<Symbol> bounds = [.. _others, .. _ranges.Select(group => group.Value.Bound(group.Key))];
        int[] years = [.. ExpressionGraph.Current.Years];
        return bounds.OrderBy(bound => years[bound.Node]).Aggregate(seed: (Symbol)0.0, Symbol.Max);
    }

    private bool TryExpand(int index, double weight, int depth)
    {
        if (index == ExpressionGraph.NoNode)
        {
            return true;
        }

        Node node = ExpressionGraph.Current.Nodes[index];
        if (node.Function != Function.Linear)
        {
            _nodes.Add(index);
            _weights.Add(weight);
            return _nodes.Count <= MaxTerms;
        }

        _constant += weight * node.Offset;
        return depth < MaxTerms
            && TryExpand(node.First, weight, depth + 1)
            && TryExpand(node.Second, weight * node.Weight, depth + 1);
    }

    private sealed class WeightRanges(int terms)
    {
        private readonly double[] _lowest = [.. Enumerable.Repeat(double.PositiveInfinity, terms)];
        private readonly double[] _highest = [.. Enumerable.Repeat(double.NegativeInfinity, terms)];

        public void Include(int term, double weight)
        {
            _lowest[term] = Math.Min(_lowest[term], weight);
            _highest[term] = Math.Max(_highest[term], weight);
        }

        /// <summary>Over a range of w, the largest w x is the middle times x, plus half the width times |x|.</summary>
        public Symbol Bound(int[] nodes)
        {
            Symbol bound = -1;
            for (int term = 0; term < nodes.Length; term++)
            {
                Symbol x = Symbol.Of(nodes[term]);
                double halfWidth = (_highest[term] - _lowest[term]) / 2;
                bound += (_lowest[term] + halfWidth) * x;
                if (halfWidth != 0)
                {
                    bound += halfWidth * Symbol.Abs(x);
                }
            }

            return bound;
        }
    }

    private sealed class SameNodes : IEqualityComparer<int[]>, IAlternateEqualityComparer<ReadOnlySpan<int>, int[]>
    {
        public bool Equals(int[]? x, int[]? y) => x.AsSpan().SequenceEqual(y);

        public bool Equals(ReadOnlySpan<int> alternate, int[] other) => alternate.SequenceEqual(other);

        public int GetHashCode(int[] nodes) => GetHashCode(nodes.AsSpan());

        public int GetHashCode(ReadOnlySpan<int> alternate)
        {
            var hash = new HashCode();
            hash.AddBytes(MemoryMarshal.AsBytes(alternate));
            return hash.ToHashCode();
        }

        public int[] Create(ReadOnlySpan<int> alternate) => [.. alternate];
    }
}
