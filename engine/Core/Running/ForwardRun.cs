using CouplingEngine.Core.Numbers;
using CouplingEngine.Core.Results;

namespace CouplingEngine.Core.Running;

/// <summary>A run on doubles, which any module can take part in. It can be stopped, saved and continued.</summary>
internal sealed class ForwardRun(Plan plan, ProgressMonitor monitor = default) : IDisposable
{
    private readonly Run<Float64> _run = new(plan, monitor);

    public Plan Plan => plan;

    /// <summary>For a run that is kept and serves another caller.</summary>
    public ProgressMonitor Monitor
    {
        get => _run.Machine.Monitor;
        set => _run.Machine.Monitor = value;
    }

    /// <summary>The number in a slot; for a field, its mean.</summary>
    public double this[int slot] => _run[slot].Value;

    public Field? FieldAt(int slot) => _run.Machine.FieldAt(slot);

    /// <summary>The values of the plan's targets.</summary>
    public double[] Targets() => [.. plan.Targets.Select(slot => this[slot])];

    /// <summary>Runs to the end, or to a position.</summary>
    /// <exception cref="RunException">A module failed, or gave a value that is not finite.</exception>
    public void Evaluate(ReadOnlySpan<double> independents, int? until = null)
    {
        EvaluateUnchecked(independents, until);
        _run.ThrowIfNotFinite();
    }

    /// <summary>Runs without looking for NaN in generic modules, for a search that can step back from it.</summary>
    public void EvaluateUnchecked(ReadOnlySpan<double> independents, int? until = null)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(independents.Length, plan.Independents.Count);
        for (int independent = 0; independent < independents.Length; independent++)
        {
            if (independents[independent] != _run.Machine.Independents[independent].Value)
            {
                _run.Set(independent, independents[independent]);
            }
        }

        _run.Position = _run.Position > until ? 0 : _run.Position;
        _run.EvaluateUntil(until ?? plan.Length);
    }

    /// <summary>The reasons to doubt this run, once it is evaluated.</summary>
    public List<RunWarning> Warnings() =>
        [.. plan.Checks.Select(check => check.Test(slot => this[slot])).OfType<RunWarning>(), .. _run.PlainWarnings()];

    public Snapshot Save()
    {
        HashSet<int> needed =
        [
            .. plan.Body.Skip(_run.Position).SelectMany(operation => operation.Reads),
            .. plan.Targets,
        ];
        var started = Plan.Calls(plan.Body.Take(_run.Position)).Select(call => call.Component).Distinct().ToList();
        // A module that this run has not stepped yet stands where the plan's setup left it.
        var waiting = plan.Start(Monitor)
            .Modules.Where(state => started.All(component => component.Index != state.Component));
        return new Snapshot(
            _run.Position,
            [.. _run.Machine.Doubles],
            [.. _run.Machine.Independents.Select(independent => independent.Value)],
            _run.Machine.SaveFields(needed.Contains),
            [.. _run.Machine.SaveModules(started), .. waiting]
        );
    }

    public void Restore(Snapshot snapshot)
    {
        if (
            snapshot.Values.Length != _run.Machine.Values.Length
            || snapshot.Independents.Length != plan.Independents.Count
            || snapshot.Position > plan.Length
        )
        {
            throw new RunException(
                "The snapshot belongs to another model. Check that the same plugins are installed everywhere."
            );
        }

        _run.Position = 0;
        _run.Machine.Load(snapshot.Values);
        for (int independent = 0; independent < snapshot.Independents.Length; independent++)
        {
            _run.Machine.Independents[independent] = snapshot.Independents[independent];
        }

        _run.Machine.Restore(snapshot.Fields, snapshot.Modules);
        _run.Position = snapshot.Position;
    }

    public void Dispose() => _run.Dispose();
}
