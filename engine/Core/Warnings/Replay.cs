using CouplingEngine.Core.Models;
using CouplingEngine.Core.Results;
using CouplingEngine.Core.Running;

namespace CouplingEngine.Core.Warnings;

/// <summary>Identifies one number of a result.</summary>
/// <param name="Year">Null for a scalar.</param>
internal sealed record ResultKey(string Variable, int? Year);

/// <summary>
/// A model's generic modules, run once more along a result. What plain modules gave is taken from the result, so
/// that no slow module runs, and so are the decisions where a study made them.
/// </summary>
internal sealed class Replay
{
    /// <summary>How close a solver leaves a value to the bound that holds it.</summary>
    private const double ActiveBoundTolerance = 1e-6;

    /// <summary>
    /// How far below zero a constraint's excess must be for it to count as slack. The excess is in its module's unit,
    /// so the margin is generous.
    /// </summary>
    private const double SlackMargin = 1e-3;

    private readonly Dictionary<ResultKey, Entry> _entries = [];
    private readonly RunWarning[] _warnings;

    private Replay(Model model, ForwardRun run, bool followsDecisions)
    {
        FollowsDecisions = followsDecisions;
        _warnings = [.. run.Warnings()];
        foreach (Quantity quantity in NumericQuantities(model).Where(IsFromGenericModule))
        {
            foreach (int period in model.PeriodsOf(quantity))
            {
                _entries[KeyOf(model, quantity, period)] = ReadEntry(model, run, quantity, period);
            }
        }
    }

    /// <summary>Whether the controls follow the result, and not their modules' guesses.</summary>
    public bool FollowsDecisions { get; }

    /// <summary>Null where the result lacks what the model needs, or the model fails.</summary>
    public static Replay? TryRun(
        Model model,
        IReadOnlyDictionary<ResultKey, double> result,
        bool followsDecisions,
        ProgressMonitor monitor
    )
    {
        List<IndependentVariable> variables = [];
        List<double> values = [];
        foreach (Quantity quantity in NumericQuantities(model))
        {
            foreach (int period in model.PeriodsOf(quantity))
            {
                if (quantity.Owner is { IsPlain: true })
                {
                    variables.Add(IndependentVariable.Replace(quantity, period));
                }
                else if (followsDecisions && IsFreeControl(model, quantity, period))
                {
                    variables.Add(IndependentVariable.Decide(quantity, period));
                }
                else
                {
                    continue;
                }

                if (!result.TryGetValue(KeyOf(model, quantity, period), out double value))
                {
                    return null;
                }

                values.Add(value);
            }
        }

        try
        {
            var targets = model.SlotsOf(model.Quantities.Where(IsFromGenericModule));
            using var run = new ForwardRun(new Plan(model, variables, targets), monitor);
            run.Evaluate([.. values]);
            return new Replay(model, run, followsDecisions);
        }
        catch (Exception error) when (error is RunException or InputException)
        {
            return null;
        }
    }

    /// <summary>Whether the result holds every value of this replay. Results do not hold constraints.</summary>
    public bool Reproduces(IReadOnlyDictionary<ResultKey, double> result)
    {
        foreach (var (key, entry) in _entries)
        {
            if (entry.IsConstraint)
            {
                continue;
            }

            if (!result.TryGetValue(key, out double value) || !Rounding.AreEqual(value, entry.Value))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Whether a study would find in the other model just what it found in this one.</summary>
    public bool AgreesWith(Replay other)
    {
        if (!_warnings.SequenceEqual(other._warnings))
        {
            return false;
        }

        IEnumerable<ResultKey> allKeys = _entries.Keys.Union(other._entries.Keys);
        return allKeys.All(key => EntriesAgree(_entries.GetValueOrDefault(key), other._entries.GetValueOrDefault(key)));
    }

    private static IEnumerable<Quantity> NumericQuantities(Model model) =>
        model.Quantities.Where(quantity => quantity.Kind != QuantityKind.Field);

    private static bool IsFromGenericModule(Quantity quantity) => quantity.Owner is { IsPlain: false };

    /// <summary>Whether it is a control that the config leaves to the study in this period.</summary>
    private static bool IsFreeControl(Model model, Quantity quantity, int period) =>
        quantity.Port is Control && model.InitialValues[quantity.Slot(period) + Control.IsDecidedOffset] == 0;

    private static ResultKey KeyOf(Model model, Quantity quantity, int period)
    {
        int? year = quantity.Kind == QuantityKind.Scalar ? null : quantity.Clock.Year(period);
        return new ResultKey(model.LabelOf(quantity), year);
    }

    private static Entry ReadEntry(Model model, ForwardRun run, Quantity quantity, int period)
    {
        int slot = quantity.Slot(period);
        double value = run[slot];
        bool isFree = IsFreeControl(model, quantity, period);
        double lower = isFree ? run[slot + Control.LowerBoundOffset] : value;
        double upper = isFree ? run[slot + Control.UpperBoundOffset] : value;
        return new Entry(quantity, value, isFree, lower, upper);
    }

    /// <summary>An entry is null where its model lacks it. Constraints and bounds matter only to decisions.</summary>
    private bool EntriesAgree(Entry? one, Entry? other)
    {
        if ((one ?? other)!.IsConstraint)
        {
            return !FollowsDecisions || ConstraintsAgree(one, other);
        }

        if (one is null || other is null)
        {
            return false;
        }

        if (one.Value != other.Value || one.Quantity.Unit != other.Quantity.Unit)
        {
            return false;
        }

        return !FollowsDecisions || BoundsAgree(one, other);
    }

    private static bool ConstraintsAgree(Entry? one, Entry? other) =>
        one?.Value == other?.Value || (IsSlack(one) && IsSlack(other));

    private static bool IsSlack(Entry? constraint) => constraint is null || constraint.Value < -SlackMargin;

    /// <summary>A bound that differs matters only if the decision reaches it in either model.</summary>
    private static bool BoundsAgree(Entry one, Entry other)
    {
        bool isClearOfLower = one.Value > Math.Max(one.Lower, other.Lower) + ActiveBoundTolerance;
        bool isClearOfUpper = one.Value < Math.Min(one.Upper, other.Upper) - ActiveBoundTolerance;
        bool lowerAgrees = one.Lower == other.Lower || isClearOfLower;
        bool upperAgrees = one.Upper == other.Upper || isClearOfUpper;
        return one.IsFreeControl == other.IsFreeControl && lowerAgrees && upperAgrees;
    }

    /// <summary>A quantity's value in one period. Its bounds equal the value unless it is a free control.</summary>
    private sealed record Entry(Quantity Quantity, double Value, bool IsFreeControl, double Lower, double Upper)
    {
        public bool IsConstraint => Quantity.Port is Constraint;
    }
}
