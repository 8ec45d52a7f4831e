using CouplingEngine.Core.Numbers;

namespace CouplingEngine.Studies.Sample;

/// <summary>The ranges that every draw is checked for.</summary>
internal static class DrawChecks
{
    /// <param name="lastYear">Later years are not checked.</param>
    public static RangeCheck[] Of(Plan plan, int? lastYear) =>
        [
            .. plan.Checks.Select(check =>
                lastYear is null ? check : check.RestrictToSlots(slot => check.YearOf(slot) <= lastYear)
            ),
        ];
}

/// <summary>The warnings of the draws that run side by side in the lanes of one run.</summary>
/// <param name="lastYear">Later years are not checked.</param>
internal sealed class DrawWarnings<T>(Plan plan, int? lastYear)
    where T : struct, IReal<T>, ILanes<T>
{
    private readonly RangeCheck[] _checks = DrawChecks.Of(plan, lastYear);
    private readonly List<RunWarning> _pending = [];

    /// <summary>The first of the collected warnings, which may say why a draw failed.</summary>
    public RunWarning? First => _pending.FirstOrDefault();

    /// <summary>Collects the warnings of the first <paramref name="count"/> lanes, in place of earlier ones.</summary>
    /// <param name="firstDraw">The number of the draw in the first lane.</param>
    public void Collect(Run<T> run, int firstDraw, int count)
    {
        _pending.Clear();
        foreach (RangeCheck check in _checks)
        {
            T breaches = check.Breaches<T>(run.Interpreter.Values);
            for (int lane = 0; lane < count; lane++)
            {
                if (breaches[lane] > 0)
                {
                    _pending.Add(WarningInLane(check, run, lane).RaisedIn($"Draw {firstDraw + lane}"));
                }
            }
        }

        if (!plan.IsGeneric || plan.SetupWarnings.Count > 0)
        {
            CollectFromModules(run, firstDraw, count);
        }
    }

    /// <summary>Passes on the collected warnings, once the draws are known to have succeeded.</summary>
    public void Report(ProgressMonitor monitor) => monitor.Warn(_pending);

    /// <summary>
    /// A method of its own, so that <see cref="Collect"/> allocates no closure for draws without warnings.
    /// </summary>
    private static RunWarning WarningInLane(RangeCheck check, Run<T> run, int lane) =>
        check.FindWarning(slot => run[slot][lane])!;

    /// <summary>What modules warned of in their setup, and plain modules in the run, holds for every lane.</summary>
    private void CollectFromModules(Run<T> run, int firstDraw, int count)
    {
        foreach (RunWarning warning in run.PlainWarnings())
        {
            for (int lane = 0; lane < count; lane++)
            {
                _pending.Add(warning.RaisedIn($"Draw {firstDraw + lane}"));
            }
        }
    }
}
