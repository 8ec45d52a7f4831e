using System.Numerics;
using CouplingEngine.Core.Models;

namespace CouplingEngine.Core.Running;

/// <summary>
/// A model's step as a map from its state in one year to that of a later one. The state is whatever later years read of
/// earlier ones.
/// </summary>
internal sealed class StateTransition
{
    private readonly Model _model;

    /// <summary>The slots of the earlier state, then those of the values that are held.</summary>
    private readonly int[] _carriedSlots;

    /// <summary>The slots of the later state.</summary>
    private readonly int[] _nextSlots;

    /// <param name="year">One of <see cref="PossibleYearsOf"/>.</param>
    public StateTransition(Model model, int year)
    {
        _model = model;
        int step = CommonStepOf(model);
        List<CarriedValue> carried = ValuesCarriedPast(year, step);
        HashSet<int> carriedLater = [.. ValuesCarriedPast(year + step, step).Select(value => value.Slot)];

        // A value that every year reads, such as that of a base year, has no successor. It is held, and is no state.
        CarriedValue[] state = [.. carried.Where(value => carriedLater.Contains(value.NextSlot))];
        CarriedValue[] held = [.. carried.Where(value => !carriedLater.Contains(value.NextSlot))];

        _carriedSlots = [.. state.Concat(held).Select(value => value.Slot)];
        _nextSlots = [.. state.Select(value => value.NextSlot)];
        Names = [.. state.Select(value => value.Name)];

        var independents = _carriedSlots.Select(slot => new IndependentVariable(slot, VariableAction.Replace));
        Plan = new Plan(model, independents, targets: _nextSlots);
    }

    /// <summary>The parts of the state, as <c>module.variable</c>.</summary>
    public IReadOnlyList<string> Names { get; }

    public Plan Plan { get; }

    /// <summary>The shortest step that all modules share, in years: the least common multiple of theirs.</summary>
    public static int CommonStepOf(Model model)
    {
        int commonStep = 1;
        foreach (Component component in model.Components)
        {
            int step = component.Clock.Step;
            int divisor = (int)BigInteger.GreatestCommonDivisor(commonStep, step);
            commonStep = commonStep / divisor * step;
        }

        return commonStep;
    }

    /// <summary>
    /// The years in which all modules begin a period, away from the first and last, which have rules of their own.
    /// </summary>
    public static int[] PossibleYearsOf(Model model)
    {
        int step = CommonStepOf(model);
        var stepping = model.Components.Where(component => component.Formula is not { IsScalar: true });
        Clock[] clocks = [.. stepping.Select(component => component.Clock)];
        return [.. clocks.Take(1).SelectMany(ClockYears.YearsOfPeriods).Where(IsInsideEveryClock)];

        bool IsInsideEveryClock(int year) =>
            clocks.All(clock => clock.PeriodOf(year) > 0 && year + 2 * step <= clock.End);
    }

    /// <summary>
    /// The derivatives of the later state (rows) by the earlier (columns), on the path that the model takes.
    /// </summary>
    public double[][] Jacobian(ProgressMonitor monitor)
    {
        using var path = new ForwardRun(new Plan(_model, independents: [], targets: _carriedSlots), monitor);
        path.Evaluate(independents: []);

        int stateSize = _nextSlots.Length;
        using var transition = GradientRun.Create(Plan, monitor);
        transition.Evaluate(path.Targets(), new double[stateSize]);

        // The columns after the state are those of the values that are held.
        return Array.ConvertAll(transition.Jacobian(), row => row[..stateSize]);
    }

    /// <summary>The values that are written in or before a year, and read after it.</summary>
    private List<CarriedValue> ValuesCarriedPast(int year, int step)
    {
        IEnumerable<Operation> laterOperations = _model.Operations.Where(operation => operation.Year > year);
        IEnumerable<int> readLater = laterOperations.SelectMany(operation => operation.Reads).Distinct().Order();
        IEnumerable<int> carriedSlots = readLater.Where(slot => _model.WriterOf(slot)?.Year <= year);
        return [.. carriedSlots.SelectMany(slot => ValuesAt(slot, step))];
    }

    /// <summary>The value in a slot, or each element of the state list that begins there.</summary>
    private IEnumerable<CarriedValue> ValuesAt(int slot, int step)
    {
        var (component, variable, _) = _model.OwnerOf(slot);

        // One value that serves all periods is no state.
        if (variable.Stride == 0)
        {
            return [];
        }

        int nextSlot = slot + variable.Stride * step / component.Clock.Step;
        string name = $"{component.Name}.{variable.Name}";
        if (variable is not StateList list)
        {
            return [new CarriedValue(slot, nextSlot, name)];
        }

        IEnumerable<int> elements = Enumerable.Range(0, list.Length);
        return elements.Select(element => new CarriedValue(slot + element, nextSlot + element, $"{name}[{element}]"));
    }

    /// <summary>A number that passes from earlier years to later ones.</summary>
    /// <param name="NextSlot">Where the same variable is one common step later.</param>
    private sealed record CarriedValue(int Slot, int NextSlot, string Name);
}
