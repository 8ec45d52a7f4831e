namespace CouplingEngine.Core.Running;

/// <summary>
/// A plan with storage, for one thread, to be evaluated again and again. Only what follows the earliest changed
/// independent variable is repeated. Every independent variable starts at zero.
/// </summary>
/// <typeparam name="T">The number type. All but <see cref="Numbers.Float64"/> need <see cref="Plan.IsGeneric"/>.</typeparam>
internal sealed class Run<T> : IDisposable
    where T : struct, IReal<T>
{
    private readonly Snapshot _start;
    private readonly bool[] _actsLater;

    public Run(Plan plan, ProgressMonitor monitor = default)
    {
        if (!plan.IsGeneric && typeof(T) != typeof(Numbers.Float64))
        {
            throw new ArgumentException("A plan with plain modules runs on plain numbers only.", nameof(plan));
        }

        Plan = plan;
        _start = plan.Start(monitor);
        Machine = new Interpreter<T>(plan, plan.Body, _start.Values) { Monitor = monitor };
        Machine.Restore(_start.Fields, []);
        _actsLater = new bool[plan.Independents.Count];
        foreach (int independent in plan.AppliedAfter.SelectMany(independents => independents))
        {
            _actsLater[independent] = true;
        }

        for (int independent = 0; independent < plan.Independents.Count; independent++)
        {
            Set(independent, 0.0);
        }
    }

    public Plan Plan { get; }

    /// <summary>How many operations stand done.</summary>
    public int Position { get; internal set; }

    /// <summary>For a run that is kept and serves another caller.</summary>
    public ProgressMonitor Monitor
    {
        get => Machine.Monitor;
        set => Machine.Monitor = value;
    }

    internal Interpreter<T> Machine { get; }

    public T this[int slot] => Machine.Values[slot];

    public void Set(int independent, T value)
    {
        var (slot, action) = Plan.Independents[independent];
        Machine.Independents[independent] = value;
        if (!_actsLater[independent])
        {
            Machine.Values[slot] = action == VariableAction.Add ? _start.Values[slot] + value : value;
        }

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
        Machine.Monitor.Cancellation.ThrowIfCancellationRequested();
        int from = Position;
        if (from >= position)
        {
            return;
        }

        // After an exception nothing stands done.
        Position = 0;
        if (from == 0 && !Plan.IsGeneric)
        {
            Machine.Restore([], _start.Modules);
        }

        Machine.Execute(from, position);
        Position = position;
    }

    /// <exception cref="RunException">A value is infinite or NaN; the message names the first, with its module and year.</exception>
    public void ThrowIfNotFinite() => Plan.ThrowIfNotFinite(Machine, Position);

    /// <summary>What plain modules have warned of in this run.</summary>
    public IEnumerable<Results.RunWarning> PlainWarnings() =>
        PlainWarning.Merge([.. Plan.SetupWarnings, .. Machine.PlainWarnings]);

    public void Dispose() => Machine.Dispose();
}
