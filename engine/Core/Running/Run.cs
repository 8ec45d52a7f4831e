using CouplingEngine.Core.Numbers;
using CouplingEngine.Core.Results;

namespace CouplingEngine.Core.Running;

/// <summary>
/// A plan with storage, for one thread, to be evaluated again and again. Only what follows the earliest changed
/// independent variable is repeated. Every independent variable starts at zero.
/// </summary>
/// <typeparam name="T">The number type. All but <see cref="Float64"/> need <see cref="Plan.IsGeneric"/>.</typeparam>
internal sealed class Run<T> : IRun<T>, IDisposable
    where T : struct, IReal<T>
{
    private readonly Snapshot _stateAfterSetup;

    public Run(Plan plan, ProgressMonitor monitor = default)
    {
        if (!plan.IsGeneric && typeof(T) != typeof(Float64))
        {
            throw new ArgumentException("A plan with plain modules runs on doubles only.", nameof(plan));
        }

        Plan = plan;
        _stateAfterSetup = plan.StateAfterSetup(monitor);
        Interpreter = new Interpreter<T>(plan, plan.Body, _stateAfterSetup.Values) { Monitor = monitor };
        Interpreter.RestoreFields(_stateAfterSetup.Fields);

        for (int independent = 0; independent < plan.Independents.Count; independent++)
        {
            Set(independent, 0.0);
        }
    }

    public Plan Plan { get; }

    /// <summary>How many operations of the plan's body are done and still valid.</summary>
    public int Position { get; internal set; }

    /// <summary>Can be replaced, so that a run that is kept can serve another caller.</summary>
    public ProgressMonitor Monitor
    {
        get => Interpreter.Monitor;
        set => Interpreter.Monitor = value;
    }

    internal Interpreter<T> Interpreter { get; }

    public ReadOnlySpan<T> Values => Interpreter.Values;

    public T this[int slot] => Interpreter.Values[slot];

    /// <summary>Gives an independent variable a value, and takes the run back to where that first matters.</summary>
    /// <param name="independent">An index into <see cref="Plan.Independents"/>.</param>
    public void Set(int independent, T value)
    {
        Interpreter.SetIndependent(independent, value, _stateAfterSetup.Values);
        if (Plan.FirstUse[independent] < Position)
        {
            // A plain module cannot step back.
            Position = Plan.IsGeneric ? Plan.FirstUse[independent] : 0;
        }
    }

    /// <summary>Runs to the end. Generic modules may leave NaN behind: see <see cref="ThrowIfNotFinite"/>.</summary>
    public void Evaluate() => EvaluateUntil(Plan.Length);

    public void EvaluateUntil(int position)
    {
        Interpreter.Monitor.Cancellation.ThrowIfCancellationRequested();
        int from = Position;
        if (from >= position)
        {
            return;
        }

        // If an exception ends the run, nothing counts as done.
        Position = 0;
        if (from == 0 && !Plan.IsGeneric)
        {
            Interpreter.RestoreModules(_stateAfterSetup.Modules);
        }

        Interpreter.Execute(from, position);
        Position = position;
    }

    /// <exception cref="RunException">
    /// A value is infinite or NaN. The message names the first, with its module and year.
    /// </exception>
    public void ThrowIfNotFinite() => Plan.ThrowIfNotFinite(Interpreter, Position);

    /// <summary>What plain modules have warned of in this run.</summary>
    public IEnumerable<RunWarning> PlainWarnings() =>
        PlainWarning.Merge([.. Plan.SetupWarnings, .. Interpreter.PlainWarnings]);

    public void Dispose() => Interpreter.Dispose();
}
