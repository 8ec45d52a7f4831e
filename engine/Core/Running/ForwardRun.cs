using CouplingEngine.Core.Models;
using CouplingEngine.Core.Numbers;
using CouplingEngine.Core.Results;

namespace CouplingEngine.Core.Running;

/// <summary>A run on doubles, which any module can take part in. It can be stopped, saved and continued.</summary>
internal sealed class ForwardRun(Plan plan, ProgressMonitor monitor = default) : IDisposable
{
    private readonly Run<Float64> _run = new(plan, monitor);

    public Plan Plan => plan;

    /// <summary>Can be replaced, so that a run that is kept can serve another caller.</summary>
    public ProgressMonitor Monitor
    {
        get => _run.Monitor;
        set => _run.Monitor = value;
    }

    private Interpreter<Float64> Interpreter => _run.Interpreter;

    /// <summary>The number in a slot; for a field, its mean.</summary>
    public double this[int slot] => _run[slot].Value;

    public Field? FieldAt(int slot) => Interpreter.FieldAt(slot);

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
            if (independents[independent] != Interpreter.Independents[independent].Value)
            {
                _run.Set(independent, independents[independent]);
            }
        }

        // A run that is already past the position has to start again to stop there.
        if (_run.Position > until)
        {
            _run.Position = 0;
        }

        _run.EvaluateUntil(until ?? plan.Length);
    }

    /// <summary>The warnings of this run, once it is evaluated.</summary>
    public List<RunWarning> Warnings()
    {
        List<RunWarning> warnings = [];
        foreach (RangeCheck check in plan.Checks)
        {
            if (check.FindWarning(slot => this[slot]) is { } warning)
            {
                warnings.Add(warning);
            }
        }

        warnings.AddRange(_run.PlainWarnings());
        return warnings;
    }

    public Snapshot Save()
    {
        IEnumerable<Operation> remaining = plan.Body.Skip(_run.Position);
        HashSet<int> neededSlots = [.. remaining.SelectMany(operation => operation.Reads), .. plan.Targets];

        double[] values = [.. Interpreter.Doubles];
        double[] independents = [.. Interpreter.Independents.Select(independent => independent.Value)];
        Dictionary<int, Field> fields = Interpreter.SaveFields(neededSlots.Contains);
        return new Snapshot(_run.Position, values, independents, fields, SaveModules());
    }

    public void Restore(Snapshot snapshot)
    {
        if (!FitsPlan(snapshot))
        {
            throw new RunException(
                "The snapshot belongs to another model. Check that the same plugins are installed everywhere."
            );
        }

        // If a module fails to restore itself, nothing counts as done.
        _run.Position = 0;
        Interpreter.Load(snapshot.Values);
        for (int independent = 0; independent < snapshot.Levers.Length; independent++)
        {
            Interpreter.Independents[independent] = snapshot.Levers[independent];
        }

        Interpreter.RestoreFields(snapshot.Fields);
        Interpreter.RestoreModules(snapshot.Modules);
        _run.Position = snapshot.Position;
    }

    public void Dispose() => _run.Dispose();

    private ModuleState[] SaveModules()
    {
        IEnumerable<ModuleCall> callsDone = Plan.CallsIn(plan.Body.Take(_run.Position));
        List<Component> started = [.. callsDone.Select(call => call.Component).Distinct()];

        // A module that this run has not stepped yet stands where the plan's setup left it.
        ModuleState[] afterSetup = plan.StateAfterSetup(Monitor).Modules;
        var notStarted = afterSetup.Where(state => started.All(component => component.Index != state.Component));
        return [.. Interpreter.SaveModules(started), .. notStarted];
    }

    private bool FitsPlan(Snapshot snapshot) =>
        snapshot.Values.Length == Interpreter.Values.Length
        && snapshot.Levers.Length == plan.Independents.Count
        && snapshot.Position <= plan.Length;
}
