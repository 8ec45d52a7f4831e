using System.Numerics.Tensors;

namespace CouplingEngine.Numerics.CuttingPlanes;

/// <summary>The cuts in force, and the repairs that they need where a function is not convex.</summary>
internal sealed class CutSet(QueryHistory history, Box wholeBox, AccpmOptions options)
{
    /// <summary>The most conflicts among cuts that are repaired, over all restarts.</summary>
    private const int MaxConflicts = 50;

    private readonly List<Cut> _cuts = [];

    /// <summary>The points that were added since the last restart, compared by reference.</summary>
    private readonly HashSet<double[]> _addedPoints = [];

    private readonly List<string> _repairs = [];
    private int _conflicts;

    public IReadOnlyList<Cut> Cuts => _cuts;

    /// <summary>A sentence on each repair.</summary>
    public IReadOnlyList<string> Repairs => _repairs;

    /// <summary>
    /// Whether the latest query only repeated slopes that were known, as on a function made of flat pieces.
    /// </summary>
    public bool LastQueryAddedNoCut { get; private set; }

    /// <summary>Adds the cuts of a query. Returns false if they have been added since the last restart.</summary>
    public bool TryAdd(QueriedPoint query)
    {
        if (!_addedPoints.Add(query.Point))
        {
            return false;
        }

        int countBefore = _cuts.Count;
        foreach (Cut cut in history.CutsOf(query))
        {
            AddOrTighten(cut);
        }

        LastQueryAddedNoCut = _cuts.Count == countBefore;
        if (history.Best is { } best)
        {
            ShiftCutsToAdmit(best);
        }

        return true;
    }

    /// <summary>
    /// Keeps only what can be trusted in a smaller box. Of the cuts made inside it, those are the cuts at the best
    /// point, and the cuts of functions that passed the audit.
    /// </summary>
    public void Restart(Box box)
    {
        _cuts.Clear();
        _addedPoints.Clear();
        foreach (QueriedPoint query in history.Queries.Where(query => box.Contains(query.Point)))
        {
            foreach (Cut cut in history.CutsOf(query))
            {
                if (query == history.Best || !history.NonconvexFunctions.Contains(cut.Function))
                {
                    AddOrTighten(cut);
                }
            }
        }
    }

    /// <summary>
    /// Repairs cuts that together leave no room: makes them central or, if they all are, drops the one that was made
    /// farthest from <paramref name="anchor"/>. Returns false after too many conflicts.
    /// </summary>
    public bool TryRepair(List<Cut> conflicting, double[] anchor)
    {
        if (conflicting.Count == 0 || _conflicts == MaxConflicts)
        {
            return false;
        }

        _conflicts++;
        List<Cut> deepCuts = conflicting.FindAll(cut => cut.Shift < cut.Value);
        if (deepCuts.Count > 0)
        {
            MakeCentral(deepCuts);
        }
        else
        {
            DropFarthest(conflicting, anchor);
        }

        return true;
    }

    private void MakeCentral(List<Cut> cuts)
    {
        foreach (Cut cut in cuts)
        {
            cut.Shift = cut.Value;
        }

        RecordRepair($"made {cuts.Count} conflicting cut(s) central");
    }

    private void DropFarthest(List<Cut> cuts, double[] anchor)
    {
        double[] unitAnchor = wholeBox.ToUnit(anchor);
        Cut farthest = cuts.MaxBy(cut => TensorPrimitives.Distance<double>(wholeBox.ToUnit(cut.Origin), unitAnchor))!;
        _cuts.Remove(farthest);
        RecordRepair("dropped the farthest conflicting cut");
    }

    /// <summary>
    /// Shifts the feasibility cuts that exclude the best point, though never so far that their own origin comes back
    /// in. Admitting every feasible point would make all cuts of a concave limit central, and the queries would creep
    /// toward it from outside.
    /// </summary>
    private void ShiftCutsToAdmit(QueriedPoint best)
    {
        int shiftedCount = 0;
        foreach (Cut cut in _cuts.Where(cut => !cut.IsObjective && cut.OvershootAt(best, options) > 0))
        {
            double neededShift = Math.Min(cut.TangentAt(best.Point), cut.Value);
            if (neededShift > cut.Shift)
            {
                cut.Shift = neededShift;
                shiftedCount++;
            }
        }

        if (shiftedCount > 0)
        {
            RecordRepair($"shifted {shiftedCount} cut(s) to admit the best point");
        }
    }

    /// <summary>Adds a cut. Of two parallel cuts of one function, only the tighter is kept.</summary>
    private void AddOrTighten(Cut cut)
    {
        int index = _cuts.FindIndex(IsParallel);
        if (index < 0)
        {
            _cuts.Add(cut);
            return;
        }

        Cut parallel = _cuts[index];
        double newHeight = cut.Value - cut.Shift;
        double oldHeight = parallel.TangentAt(cut.Origin) - parallel.Shift;
        if (newHeight > oldHeight)
        {
            _cuts[index] = cut;
        }

        bool IsParallel(Cut old) => old.Function == cut.Function && old.Gradient.AsSpan().SequenceEqual(cut.Gradient);
    }

    private void RecordRepair(string repair) => _repairs.Add($"After query {history.Queries.Count}: {repair}.");
}
