using CouplingEngine.Core.Results;

namespace CouplingEngine.Core.Models;

/// <summary>Warns where the values of a variable in a run are on the wrong side of a bound.</summary>
/// <param name="Sign">1 to warn of values above the bound, and -1 to warn of those below it.</param>
internal sealed record RangeCheck(Component Owner, Variable Variable, int Sign, double Bound, string Message)
{
    private const int WarnAbove = 1;
    private const int WarnBelow = -1;

    /// <summary>The slots to look at.</summary>
    public int[] Slots { get; init; } = [];

    /// <summary>Holds no years or numbers, so that the warnings of many runs can merge.</summary>
    public string Cause => $"range of {Owner.Name}.{Variable.Name}";

    /// <summary>The modules' own warnings, and the ranges that shared quantities have in any model.</summary>
    public static RangeCheck[] All(Model model)
    {
        List<RangeCheck> checks = [];
        foreach (Component component in model.Components)
        {
            foreach (Variable variable in component.Declarations.OfType<Variable>())
            {
                if (ForVariable(component, variable) is { } check)
                {
                    IEnumerable<int> slots = variable.SlotsOfPeriods(component.Clock);
                    int[] writtenSlots = [.. slots.Where(slot => model.WriterOf(slot) is not null)];
                    checks.Add(check with { Slots = writtenSlots });
                }
            }
        }

        // Upper bounds go first, so that a loss comes before the consumption that it ruins.
        return [.. checks.OrderByDescending(check => check.Sign)];
    }

    /// <summary>This check on those of its slots that pass a test.</summary>
    public RangeCheck RestrictToSlots(Func<int, bool> keepsSlot) => this with { Slots = [.. Slots.Where(keepsSlot)] };

    public int YearOf(int slot) => Owner.Clock.Year(Variable.PeriodOfSlot(slot));

    /// <summary>
    /// 1 in each lane that has a value out of range, and 0 in the others. NaN counts as in range, since it is reported
    /// as a failure.
    /// </summary>
    public T Breaches<T>(ReadOnlySpan<T> values)
        where T : struct, IReal<T>
    {
        T one = 1;
        T isBreached = 0;
        foreach (int slot in Slots)
        {
            T excess = Sign * (values[slot] - Bound);
            isBreached = T.Select(excess, one, isBreached);
        }

        return isBreached;
    }

    /// <summary>The warning for the values of one run, or null if all are in range.</summary>
    public RunWarning? FindWarning(Func<int, double> valueAt) => WarningFor(slot => Sign * (valueAt(slot) - Bound) > 0);

    /// <summary>The warning for the years in which any lane is out of range, or null if there are none.</summary>
    public RunWarning? FindWarningInAnyLane<T>(Func<int, T> valueAt)
        where T : struct, IReal<T> => WarningFor(slot => IsBreachedInAnyLane(valueAt(slot)));

    private bool IsBreachedInAnyLane<T>(T value)
        where T : struct, IReal<T>
    {
        T excess = Sign * (value - Bound);
        T isBreached = T.Select(excess, 1.0, 0.0);
        return T.Magnitude(isBreached) > 0;
    }

    private RunWarning? WarningFor(Func<int, bool> isBreached)
    {
        int[] years = [.. Slots.Where(isBreached).Select(YearOf)];
        if (years.Length == 0)
        {
            return null;
        }

        string spans = YearSpans.Describe(years, Owner.Clock.Step);
        string forLabel = Variable is Warning { Label: { } label } ? $", for {label}" : "";
        return new RunWarning(Cause, $"In {spans}, in {Owner}{forLabel}: {Message}");
    }

    private static RangeCheck? ForVariable(Component owner, Variable variable) =>
        variable switch
        {
            Warning => new RangeCheck(owner, variable, WarnAbove, Bound: 0, variable.Description),
            State or Output { Kind: QuantityKind.Scalar or QuantityKind.Field } => null,
            Output { Unit: "1" } when variable.BaseName() == SharedQuantities.LossShare => ForLossShare(
                owner,
                variable
            ),
            Output when variable.BaseName() == SharedQuantities.Consumption => ForConsumption(owner, variable),
            Output { Name: SharedQuantities.Concentration } => ForConcentration(owner, variable),
            Output { Alias: SharedQuantities.Concentration } => ForConcentration(owner, variable),
            _ => null,
        };

    private static RangeCheck ForLossShare(Component owner, Variable variable)
    {
        string message =
            $"'{variable.Name}' is above 1, so damage takes more than all of output. "
            + "Choose a form of damage that stays below 1, lower it, or end the run sooner.";
        return new RangeCheck(owner, variable, WarnAbove, Bound: 1, message);
    }

    private static RangeCheck ForConsumption(Component owner, Variable variable)
    {
        string message =
            $"'{variable.Name}' is zero or below, where welfare and social costs mean nothing. "
            + "Lower the damage or the cost of abatement, or end the run sooner.";

        // The bound is the smallest positive number, so that zero itself is out of range.
        return new RangeCheck(owner, variable, WarnBelow, Bound: double.Epsilon, message);
    }

    private static RangeCheck ForConcentration(Component owner, Variable variable)
    {
        string message =
            $"'{variable.Name}' is below zero, so more is removed from the air than it holds. "
            + "Lower the removals, or end the run sooner.";
        return new RangeCheck(owner, variable, WarnBelow, Bound: 0, message);
    }
}
