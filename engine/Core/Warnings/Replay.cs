using CouplingEngine.Core.Models;
using CouplingEngine.Core.Results;
using CouplingEngine.Core.Running;

namespace CouplingEngine.Core.Warnings;

/// <summary>
/// A model's generic modules, run once more along a result. What plain modules gave is taken from the result, so
/// that no slow module runs, and so are the decisions where a study made them.
/// </summary>
internal sealed class Replay
{
    /// <summary>How close a solver leaves a value to the bound that holds it.</summary>
    private const double ActiveTolerance = 1e-6;

    private const double RoundingTolerance = 1e-9;

    private readonly Dictionary<(string Name, int? Year), Entry> _entries = [];
    private readonly RunWarning[] _warnings;

    private Replay(Model model, ForwardRun run, bool decides)
    {
        Decides = decides;
        _warnings = [.. run.Warnings()];
        foreach (var (quantity, period) in ValuesOf(model).Where(value => IsGeneric(value.Quantity)))
        {
            int slot = quantity.Slot(period);
            bool isOpen = IsOpen(model, quantity, period);
            _entries[KeyOf(model, quantity, period)] = new Entry(
                quantity,
                run[slot],
                isOpen,
                Lower: isOpen ? run[slot + Control.LowerBoundOffset] : run[slot],
                Upper: isOpen ? run[slot + Control.UpperBoundOffset] : run[slot]
            );
        }
    }

    /// <summary>Whether the controls follow the result, and not their modules' guesses.</summary>
    public bool Decides { get; }

    /// <summary>Null where the result lacks what the model needs, or the model fails.</summary>
    public static Replay? Of(
        Model model,
        IReadOnlyDictionary<(string, int?), double> result,
        bool decides,
        ProgressMonitor monitor
    )
    {
        List<IndependentVariable> independents = [];
        List<double> values = [];
        foreach (var (quantity, period) in ValuesOf(model))
        {
            bool isPlain = quantity.Owner is { IsPlain: true };
            if (!isPlain && !(decides && IsOpen(model, quantity, period)))
            {
                continue;
            }

            if (!result.TryGetValue(KeyOf(model, quantity, period), out double value))
            {
                return null;
            }

            independents.Add(
                isPlain ? IndependentVariable.Replace(quantity, period) : IndependentVariable.Decide(quantity, period)
            );
            values.Add(value);
        }

        try
        {
            using var run = new ForwardRun(
                new Plan(model, independents, model.SlotsOf(model.Quantities.Where(IsGeneric))),
                monitor
            );
            run.Evaluate([.. values]);
            return new Replay(model, run, decides);
        }
        catch (Exception error) when (error is RunException or InputException)
        {
            return null;
        }
    }

    public bool Reproduces(IReadOnlyDictionary<(string, int?), double> result) =>
        _entries
            .Where(entry => entry.Value.Quantity.Port is not Constraint)
            .All(entry =>
                result.TryGetValue(entry.Key, out double value) && IsNear(value, entry.Value.Value, RoundingTolerance)
            );

    /// <summary>Whether a study would find in the other model just what it found in this one.</summary>
    public bool AgreesWith(Replay other) =>
        _warnings.SequenceEqual(other._warnings)
        && _entries
            .Keys.Union(other._entries.Keys)
            .All(key => Agree(_entries.GetValueOrDefault(key), other._entries.GetValueOrDefault(key)));

    private static IEnumerable<(Quantity Quantity, int Period)> ValuesOf(Model model) =>
        from quantity in model.Quantities
        where quantity.Kind != QuantityKind.Field
        from period in model.PeriodsOf(quantity)
        select (quantity, period);

    private static bool IsGeneric(Quantity quantity) => quantity.Owner is { IsPlain: false };

    private static bool IsOpen(Model model, Quantity quantity, int period) =>
        quantity.Port is Control && model.InitialValues[quantity.Slot(period) + Control.IsDecidedOffset] == 0;

    private static (string, int?) KeyOf(Model model, Quantity quantity, int period) =>
        (model.LabelOf(quantity), quantity.Kind == QuantityKind.Scalar ? null : quantity.Clock.Year(period));

    private static bool IsNear(double a, double b, double tolerance) =>
        Math.Abs(a - b) <= tolerance * (1 + Math.Abs(a));

    private bool Agree(Entry? one, Entry? other)
    {
        if ((one ?? other)!.Quantity.Port is Constraint)
        {
            return !Decides || one?.Value == other?.Value || (IsSlack(one) && IsSlack(other));
        }

        if (one is null || other is null || one.Value != other.Value || one.Quantity.Unit != other.Quantity.Unit)
        {
            return false;
        }

        // A bound that differs matters only if the decision reaches it in either model.
        bool lowerAgrees = one.Lower == other.Lower || one.Value > Math.Max(one.Lower, other.Lower) + ActiveTolerance;
        bool upperAgrees = one.Upper == other.Upper || one.Value < Math.Min(one.Upper, other.Upper) - ActiveTolerance;
        return !Decides || (one.IsOpen == other.IsOpen && lowerAgrees && upperAgrees);

        // An excess is in its module's unit, so the margin is generous.
        static bool IsSlack(Entry? constraint) => constraint is null || constraint.Value < -1e-3;
    }

    private sealed record Entry(Quantity Quantity, double Value, bool IsOpen, double Lower, double Upper);
}
