using CouplingEngine.Core.Results;

namespace CouplingEngine.Core.Models;

/// <summary>Values of a run that are sound only on one side of a bound.</summary>
/// <param name="Sign">1 where values above the bound are doubtful, and -1 where those below are.</param>
internal sealed record RangeCheck(Component Owner, Variable Variable, int Sign, double Bound, string Message)
{
    /// <summary>The slots to look at.</summary>
    public int[] Slots { get; init; } = [];

    public string Cause => $"range of {Owner.Name}.{Variable.Name}";

    /// <summary>The modules' own warnings, and the ranges that shared quantities have in any model.</summary>
    public static RangeCheck[] All(Model model) =>
        [
            .. from component in model.Components
            from variable in component.Declarations.OfType<Variable>()
            let check = For(component, variable)
            where check is not null
            // A loss comes before the consumption that it ruins.
            orderby check.Sign descending
            select check with
            {
                Slots = WrittenSlots(model, component, variable),
            },
        ];

    /// <summary>This check on those of its slots that pass a test.</summary>
    public RangeCheck Where(Func<int, bool> keepsSlot) => this with { Slots = [.. Slots.Where(keepsSlot)] };

    public int YearOf(int slot) => Owner.Clock.Year((slot - Variable.Slot) / Variable.Stride);

    /// <summary>Above zero if any value is out of range. NaN counts as in range, since it is reported as a failure.</summary>
    public T Breaches<T>(ReadOnlySpan<T> values)
        where T : struct, IReal<T>
    {
        T one = 1,
            found = 0;
        foreach (int slot in Slots)
        {
            found = T.Select(Sign * (values[slot] - Bound), one, found);
        }

        return found;
    }

    /// <summary>The warning for the values of one run, or null if all are in range.</summary>
    public RunWarning? Test(Func<int, double> valueAt) => WarningFor(slot => Sign * (valueAt(slot) - Bound) > 0);

    /// <summary>The warning for the years in which any lane is out of range, or null if there are none.</summary>
    public RunWarning? TestLanes<T>(Func<int, T> valueAt)
        where T : struct, IReal<T> =>
        WarningFor(slot => T.Magnitude(T.Select(Sign * (valueAt(slot) - Bound), 1.0, 0.0)) > 0);

    private RunWarning? WarningFor(Func<int, bool> isBreached)
    {
        int[] years = [.. Slots.Where(isBreached).Select(YearOf)];
        if (years.Length == 0)
        {
            return null;
        }

        return new RunWarning(Cause, $"In {YearSpans.Of(years, Owner.Clock.Step)}, in {Owner}: {Message}");
    }

    private static RangeCheck? For(Component owner, Variable variable) =>
        variable switch
        {
            Warning => new(owner, variable, 1, 0, variable.Description),
            State or Output { Kind: QuantityKind.Scalar or QuantityKind.Field } => null,
            Output { Name: SharedQuantities.LossShare, Unit: "1" } => new(
                owner,
                variable,
                1,
                1,
                $"'{variable.Name}' is above 1, so damage takes more than all of output. "
                    + "Choose a form of damage that stays below 1, lower it, or end the run sooner."
            ),
            Output { Name: SharedQuantities.Consumption } => new(
                owner,
                variable,
                -1,
                double.Epsilon,
                $"'{variable.Name}' is zero or below, where welfare and social costs mean nothing. "
                    + "Lower the damage or the cost of abatement, or end the run sooner."
            ),
            Output { Name: SharedQuantities.Concentration } or Output { Alias: SharedQuantities.Concentration } => new(
                owner,
                variable,
                -1,
                0,
                $"'{variable.Name}' is below zero, so more is removed from the air than it holds. "
                    + "Lower the removals, or end the run sooner."
            ),
            _ => null,
        };

    private static int[] WrittenSlots(Model model, Component owner, Variable variable) =>
        [
            .. Enumerable
                .Range(0, owner.Clock.Periods)
                .Select(period => variable.Slot + period * variable.Stride)
                .Where(slot => model.WriterOf(slot) is not null),
        ];
}
