using CouplingEngine.Core.Models;
using CouplingEngine.Core.Numbers;

namespace CouplingEngine.Core.Running;

/// <summary>
/// The operations that lead from some independent variables to some target slots, in order. What the targets do not need is left out,
/// and what no independent variable moves is computed once for all runs. Threads may share a plan.
/// </summary>
internal sealed class Plan
{
    private readonly List<Operation> _setup = [],
        _body = [];
    private readonly Lock _startLock = new();
    private readonly HashSet<Operation> _needed;
    private Snapshot? _start;

    public Plan(Model model, IEnumerable<IndependentVariable> independents, IEnumerable<int> targets)
    {
        (Model, Independents, Targets) = (model, [.. independents], [.. targets]);
        HashSet<Operation> needed = _needed = Needed();
        AppliedAfter = Enumerable
            .Range(0, Independents.Count)
            .Where(independent =>
                model.WriterOf(Independents[independent].Slot) is { } writer && needed.Contains(writer)
            )
            .ToLookup(independent => model.WriterOf(Independents[independent].Slot)!);

        var moved = new bool[model.Given.Length];
        var firstUse = new int[model.Given.Length];
        Array.Fill(firstUse, int.MaxValue);
        foreach (IndependentVariable independent in Independents)
        {
            moved[independent.Slot] = true;
        }

        foreach (Operation operation in new Scheduler(model, needed).Order())
        {
            if (!AnyOf(operation.Reads, moved) && !AnyOf(operation.Writes, moved))
            {
                _setup.Add(operation);
                continue;
            }

            foreach (int slot in operation.Reads)
            {
                firstUse[slot] = Math.Min(firstUse[slot], _body.Count);
            }

            foreach (int slot in operation.Writes)
            {
                (moved[slot], firstUse[slot]) = (true, Math.Min(firstUse[slot], _body.Count));
            }

            _body.Add(operation);
        }

        FirstUse = [.. Independents.Select(independent => Math.Min(firstUse[independent.Slot], _body.Count))];
        IsGeneric = !Calls(_body).Any(call => call.Component.IsPlain);
    }

    public Model Model { get; }

    public IReadOnlyList<IndependentVariable> Independents { get; }

    public IReadOnlyList<int> Targets { get; }

    /// <summary>Whether the independent variables move only generic modules, so that exact gradients and lanes are available.</summary>
    public bool IsGeneric { get; }

    /// <summary>For each independent variable, the position in a run before which it changes nothing.</summary>
    public IReadOnlyList<int> FirstUse { get; }

    /// <summary>The position at which a run is complete.</summary>
    public int Length => _body.Count;

    /// <summary>The modules that the independent variables move.</summary>
    public IEnumerable<Component> MovedComponents => Calls(_body).Select(call => call.Component).Distinct();

    /// <summary>The model's checks, on the values that this plan computes.</summary>
    public IReadOnlyList<RangeCheck> Checks =>
        field ??= [.. Model.Checks.Select(check => check.Where(slot => _needed.Contains(Model.WriterOf(slot)!)))];

    /// <summary>What plain modules said in the part that no independent variable moves; known after <see cref="Start"/>.</summary>
    internal IReadOnlyList<PlainWarning> SetupWarnings { get; private set; } = [];

    internal IReadOnlyList<Operation> Body => _body;

    /// <summary>The independent variables on slots that an operation writes, which have to act after it.</summary>
    internal ILookup<Operation, int> AppliedAfter { get; }

    /// <summary>A plan for every value of every quantity.</summary>
    public static Plan Whole(Model model, IEnumerable<IndependentVariable> independents) =>
        new(model, independents, model.SlotsOf(model.Quantities));

    /// <summary>The years that the busiest plain module steps through from a position to the end: the cost of such a run.</summary>
    public int PlainYearsFrom(int position) =>
        Calls(_body.Skip(position))
            .Where(call => call.Component.IsPlain && call.Period > 0)
            .GroupBy(call => call.Component)
            .Select(calls => calls.Count() * calls.Key.Clock.Step)
            .DefaultIfEmpty()
            .Max();

    internal static IEnumerable<ModuleCall> Calls(IEnumerable<Operation> operations) =>
        operations.SelectMany(operation => operation is Loop loop ? loop.Body : [operation]).OfType<ModuleCall>();

    /// <summary>The state after all that no independent variable moves.</summary>
    internal Snapshot Start(ProgressMonitor monitor)
    {
        lock (_startLock)
        {
            if (_start is null)
            {
                using var setup = new Interpreter<Float64>(this, _setup, Model.Given) { Monitor = monitor };
                setup.Execute(0, _setup.Count);
                ThrowIfNotFinite(setup, _setup.Count);
                SetupWarnings = [.. setup.PlainWarnings];
                _start = new Snapshot(
                    0,
                    [.. setup.Doubles],
                    [],
                    setup.SaveFields(_ => true),
                    setup.SaveModules(MovedComponents)
                );
                foreach (
                    IndependentVariable decided in Independents.Where(independent =>
                        independent.Action == VariableAction.Decide
                    )
                )
                {
                    _start.Values[decided.Slot - Control.Decision + Control.IsDecided] = 1;
                }
            }

            return _start;
        }
    }

    /// <summary>Names the first value that is infinite or NaN, after any value out of range that may have led to it.</summary>
    internal void ThrowIfNotFinite<T>(Interpreter<T> machine, int position)
        where T : struct, IReal<T>
    {
        try
        {
            machine.ThrowIfNotFinite(position);
        }
        catch (RunException failure) when (FirstBreach(machine) is { } cause)
        {
            throw new RunException($"{cause} What followed: {failure.Message}", failure);
        }
    }

    private string? FirstBreach<T>(Interpreter<T> machine)
        where T : struct, IReal<T> =>
        Checks
            .Where(check => check.Variable is not Warning)
            .Select(check => check.TestLanes(slot => machine.Values[slot])?.Message)
            .FirstOrDefault(message => message is not null);

    private static bool AnyOf(int[] slots, bool[] marked)
    {
        foreach (int slot in slots)
        {
            if (marked[slot])
            {
                return true;
            }
        }

        return false;
    }

    private HashSet<Operation> Needed()
    {
        HashSet<int> replaced =
        [
            .. Independents
                .Where(independent => independent.Action == VariableAction.Replace)
                .Select(independent => independent.Slot),
        ];
        HashSet<Operation> needed = [];
        var wanted = new Stack<int>(Targets);
        while (wanted.TryPop(out int slot))
        {
            if (Model.WriterOf(slot) is { } writer && !replaced.Contains(slot) && needed.Add(writer))
            {
                Array.ForEach(writer.Reads, wanted.Push);
            }
        }

        // A warning is tested wherever all that it reads is at hand, and never makes a run longer than that.
        needed.UnionWith([.. Model.WarningTests.Where(test => test.Reads.All(IsAtHand))]);
        return needed;

        bool IsAtHand(int slot) =>
            Model.WriterOf(slot) is not { } writer || needed.Contains(writer) || replaced.Contains(slot);
    }
}
