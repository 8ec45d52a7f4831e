using System.Numerics.Tensors;

namespace CouplingEngine.Numerics.CuttingPlanes;

/// <summary>The cuts in force, and the repairs that they need where a function is not convex.</summary>
internal sealed class CutSet(QueryHistory evidence, Box whole, AccpmOptions options)
{
    private const int MaxConflicts = 50;

    private readonly List<Cut> _cuts = [];
    private readonly HashSet<double[]> _origins = [];
    private readonly List<string> _repairs = [];
    private int _conflicts;

    public IReadOnlyList<Cut> Cuts => _cuts;

    public IReadOnlyList<string> Repairs => _repairs;

    /// <summary>Whether the latest sample only repeated slopes that were known, as on a function made of flat pieces.</summary>
    public bool LastAddedNoCut { get; private set; }

    /// <summary>Takes in a sample's cuts. Returns false if they were taken in since the last restart.</summary>
    public bool Add(QueriedPoint sample)
    {
        if (!_origins.Add(sample.Point))
        {
            return false;
        }

        int before = _cuts.Count;
        foreach (Cut cut in evidence.CutsOf(sample))
        {
            KeepTighter(cut);
        }

        LastAddedNoCut = _cuts.Count == before;
        if (evidence.Best is { } best)
        {
            Admit(best);
        }

        return true;
    }

    /// <summary>Keeps only what can be trusted in a smaller box: cuts made inside it, of functions that passed the audit or at the best point.</summary>
    public void Restart(Box box)
    {
        _cuts.Clear();
        _origins.Clear();
        foreach (QueriedPoint sample in evidence.Samples.Where(sample => box.Contains(sample.Point)))
        {
            List<Cut> trusted =
            [
                .. evidence
                    .CutsOf(sample)
                    .Where(cut => sample == evidence.Best || !evidence.NotConvex.Contains(cut.Function)),
            ];
            trusted.ForEach(KeepTighter);
        }
    }

    /// <summary>Resolves a conflict by making its cuts central or, if they are, dropping the farthest. Returns false after too many.</summary>
    public bool Resolve(List<Cut> conflict, double[] anchor)
    {
        if (conflict.Count == 0 || ++_conflicts > MaxConflicts)
        {
            return false;
        }

        List<Cut> deep = conflict.FindAll(cut => cut.Shift < cut.Value);
        if (deep.Count > 0)
        {
            deep.ForEach(cut => cut.Shift = cut.Value);
            Log($"made {deep.Count} conflicting cut(s) central");
        }
        else
        {
            _cuts.Remove(
                conflict.MaxBy(cut =>
                    TensorPrimitives.Distance<double>(whole.ToUnit(cut.Origin), whole.ToUnit(anchor))
                )!
            );
            Log("dropped the farthest conflicting cut");
        }

        return true;
    }

    /// <summary>
    /// Shifts feasibility cuts that exclude the best point, though never so far that their own origin comes back in. Admitting
    /// every feasible point would make all cuts of a concave limit central, and the queries would creep toward it from outside.
    /// </summary>
    private void Admit(QueriedPoint best)
    {
        int shifted = 0;
        foreach (Cut cut in _cuts.Where(cut => !cut.IsObjective && cut.Overshoot(best, options) > 0))
        {
            double needed = Math.Min(cut.Tangent(best.Point), cut.Value);
            if (needed > cut.Shift)
            {
                cut.Shift = needed;
                shifted++;
            }
        }

        if (shifted > 0)
        {
            Log($"shifted {shifted} cut(s) to admit the best point");
        }
    }

    private void KeepTighter(Cut cut)
    {
        int twin = _cuts.FindIndex(old =>
            old.Function == cut.Function && old.Gradient.AsSpan().SequenceEqual(cut.Gradient)
        );
        if (twin < 0)
        {
            _cuts.Add(cut);
        }
        else if (cut.Value - cut.Shift > _cuts[twin].Tangent(cut.Origin) - _cuts[twin].Shift)
        {
            _cuts[twin] = cut;
        }
    }

    private void Log(string repair) => _repairs.Add($"After query {evidence.Samples.Count}: {repair}.");
}
