using CouplingEngine.Core.Models;
using CouplingEngine.Core.Numbers;

namespace CouplingEngine.Core.Running;

/// <summary>
/// The operations that lead from some independent variables to some target slots, in order. What the targets do not
/// need is left out. What no independent variable moves is the setup, which is computed once for all runs. The rest is
/// the body, and a position in a run is an index into it. Threads may share a plan.
/// </summary>
internal sealed class Plan
{
    private readonly List<Operation> _setup = [];
    private readonly List<Operation> _body = [];
    private readonly HashSet<Operation> _needed;
    private readonly Lock _setupLock = new();
    private Snapshot? _stateAfterSetup;

    public Plan(Model model, IEnumerable<IndependentVariable> independents, IEnumerable<int> targets)
    {
        Model = model;
        Independents = [.. independents];
        Targets = [.. targets];

        _needed = FindNeededOperations();
        IsAppliedLater = [.. Independents.Select(independent => IsComputed(independent.Slot))];
        AppliedAfter = GroupIndependentsByWriter();
        SplitIntoSetupAndBody(new Scheduler(model, _needed).Order());
        FirstUse = FindFirstUses();
        IsGeneric = !CallsIn(_body).Any(call => call.Component.IsPlain);
    }

    public Model Model { get; }

    public IReadOnlyList<IndependentVariable> Independents { get; }

    /// <summary>The slots that the caller will read.</summary>
    public IReadOnlyList<int> Targets { get; }

    /// <summary>
    /// Whether the independent variables move only generic modules, so that exact gradients and lanes are available.
    /// </summary>
    public bool IsGeneric { get; }

    /// <summary>For each independent variable, the position in a run before which it changes nothing.</summary>
    public IReadOnlyList<int> FirstUse { get; }

    /// <summary>The position at which a run is complete.</summary>
    public int Length => _body.Count;

    /// <summary>The components that the independent variables move.</summary>
    public IEnumerable<Component> MovedComponents => CallsIn(_body).Select(call => call.Component).Distinct();

    /// <summary>The model's checks, on the values that this plan computes.</summary>
    public IReadOnlyList<RangeCheck> Checks =>
        field ??= [.. Model.Checks.Select(check => check.RestrictToSlots(IsComputed))];

    /// <summary>What plain modules warned of in the setup; known after <see cref="StateAfterSetup"/>.</summary>
    internal IReadOnlyList<PlainWarning> SetupWarnings { get; private set; } = [];

    internal IReadOnlyList<Operation> Body => _body;

    /// <summary>
    /// For each operation, the indices of the independent variables on slots that it writes. They have to act after it.
    /// </summary>
    internal ILookup<Operation, int> AppliedAfter { get; }

    /// <summary>For each independent variable, whether it is among <see cref="AppliedAfter"/>.</summary>
    internal bool[] IsAppliedLater { get; }

    /// <summary>A plan for every value of every quantity.</summary>
    public static Plan ForAllQuantities(Model model, IEnumerable<IndependentVariable> independents) =>
        new(model, independents, model.SlotsOf(model.Quantities));

    /// <summary>
    /// The years that the busiest plain module steps through from a position to the end: the cost of such a run.
    /// </summary>
    public int PlainYearsFrom(int position)
    {
        IEnumerable<ModuleCall> remaining = CallsIn(_body.Skip(position));
        IEnumerable<ModuleCall> plainSteps = remaining.Where(call => call.Component.IsPlain && call.Period > 0);

        int mostYears = 0;
        foreach (var (component, steps) in plainSteps.CountBy(call => call.Component))
        {
            mostYears = Math.Max(mostYears, steps * component.Clock.Step);
        }

        return mostYears;
    }

    /// <summary>The calls of modules among some operations, including those inside loops.</summary>
    internal static IEnumerable<ModuleCall> CallsIn(IEnumerable<Operation> operations) =>
        operations.SelectMany(operation => operation is Loop loop ? loop.Body : [operation]).OfType<ModuleCall>();

    /// <summary>The state from which every run starts. The first caller computes it.</summary>
    internal Snapshot StateAfterSetup(ProgressMonitor monitor)
    {
        lock (_setupLock)
        {
            _stateAfterSetup ??= RunSetup(monitor);
            return _stateAfterSetup;
        }
    }

    /// <summary>
    /// Names the first value that is infinite or NaN, after any value out of range that may have led to it.
    /// </summary>
    internal void ThrowIfNotFinite<T>(Interpreter<T> interpreter, int position)
        where T : struct, IReal<T>
    {
        try
        {
            interpreter.ThrowIfNotFinite(position);
        }
        catch (RunException failure) when (DescribeFirstBreach(interpreter) is { } cause)
        {
            throw new RunException($"{cause} What followed: {failure.Message}", failure);
        }
    }

    /// <summary>The message for the first shared quantity that is out of range, or null if none is.</summary>
    private string? DescribeFirstBreach<T>(Interpreter<T> interpreter)
        where T : struct, IReal<T>
    {
        foreach (RangeCheck check in Checks.Where(check => check.Variable is not Warning))
        {
            if (check.FindWarningInAnyLane(slot => interpreter.Values[slot]) is { } warning)
            {
                return warning.Message;
            }
        }

        return null;
    }

    private Snapshot RunSetup(ProgressMonitor monitor)
    {
        using var interpreter = new Interpreter<Float64>(this, _setup, Model.InitialValues) { Monitor = monitor };
        interpreter.Execute(from: 0, until: _setup.Count);
        ThrowIfNotFinite(interpreter, _setup.Count);
        SetupWarnings = [.. interpreter.PlainWarnings];

        double[] values = [.. interpreter.Doubles];
        MarkControlsAsDecided(values);
        Dictionary<int, Field> fields = interpreter.SaveFields(isNeeded: _ => true);
        ModuleState[] modules = interpreter.SaveModules(MovedComponents);
        return new Snapshot(Position: 0, values, Levers: [], fields, modules);
    }

    /// <summary>Tells the modules to take the study's decisions, and not their own guesses.</summary>
    private void MarkControlsAsDecided(double[] values)
    {
        foreach (IndependentVariable independent in Independents)
        {
            if (independent.Action == VariableAction.Decide)
            {
                int controlSlot = independent.Slot - Control.DecisionOffset;
                values[controlSlot + Control.IsDecidedOffset] = 1;
            }
        }
    }

    /// <summary>Walks back from the targets, and stops at the slots that independent variables replace.</summary>
    private HashSet<Operation> FindNeededOperations()
    {
        var replacements = Independents.Where(independent => independent.Action == VariableAction.Replace);
        HashSet<int> replacedSlots = [.. replacements.Select(independent => independent.Slot)];

        HashSet<Operation> needed = [];
        var pending = new Stack<int>(Targets);
        while (pending.TryPop(out int slot))
        {
            Operation? writer = Model.WriterOf(slot);
            if (writer is not null && !replacedSlots.Contains(slot) && needed.Add(writer))
            {
                Array.ForEach(writer.Reads, pending.Push);
            }
        }

        // A warning is tested wherever all that it reads is available, and never makes a run longer than that.
        Operation[] possibleTests = [.. Model.WarningTests.Where(test => test.Reads.All(IsAvailable))];
        needed.UnionWith(possibleTests);
        return needed;

        bool IsAvailable(int slot)
        {
            Operation? writer = Model.WriterOf(slot);
            return writer is null || needed.Contains(writer) || replacedSlots.Contains(slot);
        }
    }

    /// <summary>Whether one of this plan's operations writes a slot.</summary>
    private bool IsComputed(int slot)
    {
        Operation? writer = Model.WriterOf(slot);
        return writer is not null && _needed.Contains(writer);
    }

    private ILookup<Operation, int> GroupIndependentsByWriter()
    {
        IEnumerable<int> indices = Enumerable.Range(0, Independents.Count);
        IEnumerable<int> onComputedSlots = indices.Where(index => IsAppliedLater[index]);
        return onComputedSlots.ToLookup(index => Model.WriterOf(Independents[index].Slot)!);
    }

    private void SplitIntoSetupAndBody(List<Operation> operations)
    {
        var isMoved = new bool[Model.InitialValues.Length];
        foreach (IndependentVariable independent in Independents)
        {
            isMoved[independent.Slot] = true;
        }

        foreach (Operation operation in operations)
        {
            if (!IsAnyMoved(operation.Reads, isMoved) && !IsAnyMoved(operation.Writes, isMoved))
            {
                _setup.Add(operation);
                continue;
            }

            _body.Add(operation);
            foreach (int slot in operation.Writes)
            {
                isMoved[slot] = true;
            }
        }
    }

    private static bool IsAnyMoved(int[] slots, bool[] isMoved)
    {
        foreach (int slot in slots)
        {
            if (isMoved[slot])
            {
                return true;
            }
        }

        return false;
    }

    private int[] FindFirstUses()
    {
        var firstUseOfSlot = new int[Model.InitialValues.Length];
        Array.Fill(firstUseOfSlot, _body.Count);

        // Backward, so that the earliest position is the one that stays.
        for (int position = _body.Count - 1; position >= 0; position--)
        {
            foreach (int slot in _body[position].Reads)
            {
                firstUseOfSlot[slot] = position;
            }

            foreach (int slot in _body[position].Writes)
            {
                firstUseOfSlot[slot] = position;
            }
        }

        return [.. Independents.Select(independent => firstUseOfSlot[independent.Slot])];
    }
}
