using CouplingEngine.Core.Numbers;

namespace CouplingEngine.Studies.Sample;

/// <summary>The warnings of the draws that run side by side in the lanes of one run.</summary>
/// <param name="lastYear">Later years are not looked at.</param>
internal sealed class DrawWarnings<T>(Plan plan, int? lastYear)
    where T : struct, IReal<T>, ILanes<T>
{
    private readonly RangeCheck[] _checks =
    [
        .. plan.Checks.Select(check => check.RestrictToSlots(slot => !(check.YearOf(slot) > lastYear))),
    ];
    private readonly List<RunWarning> _found = [];

    /// <summary>Notes what the first <paramref name="count"/> lanes give cause for, in place of what was noted before.</summary>
    /// <param name="first">The number of the draw in the first lane.</param>
    public void Look(Run<T> run, int first, int count)
    {
        _found.Clear();
        foreach (RangeCheck check in _checks)
        {
            T breaches = check.Breaches<T>(run.Interpreter.Values);
            for (int lane = 0; lane < count; lane++)
            {
                if (breaches[lane] > 0)
                {
                    _found.Add(Describe(check, run, lane).In($"Draw {first + lane}"));
                }
            }
        }

        if (!plan.IsGeneric || plan.SetupWarnings.Count > 0)
        {
            AddPlain(run, first, count);
        }
    }

    /// <summary>Passes on what was noted, once the draws are known to count.</summary>
    public void Raise(ProgressMonitor monitor) => monitor.Warn(_found);

    private static RunWarning Describe(RangeCheck check, Run<T> run, int lane) =>
        check.FindWarning(slot => run[slot][lane])!;

    private void AddPlain(Run<T> run, int first, int count) =>
        _found.AddRange(
            from warning in run.PlainWarnings()
            from draw in Enumerable.Range(first, count)
            select warning.In($"Draw {draw}")
        );
}
