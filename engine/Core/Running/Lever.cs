using CouplingEngine.Core.Config;
using CouplingEngine.Core.Models;

namespace CouplingEngine.Core.Running;

internal enum LeverAction
{
    /// <summary>The slot takes the lever's value, whatever the model would put there.</summary>
    Replace,

    /// <summary>The lever's value is added to the slot's: a pulse, or at zero the point for a derivative.</summary>
    Add,

    /// <summary>The lever's value is the decision for a control.</summary>
    Decide,
}

/// <summary>A number that a study sets from outside, run after run.</summary>
internal readonly record struct Lever(int Slot, LeverAction Action)
{
    public static Lever Replace(Quantity quantity, int period) => new(quantity.Slot(period), LeverAction.Replace);

    /// <summary>Replaces what one module reads, in its own unit and on its own clock.</summary>
    public static Lever Replace(Connection connection, int period) => new(connection.Input.Slot + period * connection.Input.Stride, LeverAction.Replace);

    public static Lever Add(Quantity quantity, int period) => new(quantity.Slot(period), LeverAction.Add);

    public static Lever Decide(Quantity control, int period) => new(control.Slot(period) + Control.Decision, LeverAction.Decide);
}

/// <summary>One number among a model's parameters.</summary>
/// <param name="Path"><c>module.parameter</c>, or <c>module.parameter[2]</c> in a list.</param>
internal sealed record ParameterRef(string Path, ParameterBase Declaration, Lever Lever, double Value)
{
    /// <summary>Every parameter that has a value.</summary>
    public static IEnumerable<ParameterRef> All(Model model) =>
        from component in model.Components
        from parameter in component.Declarations.OfType<ParameterBase>()
        from i in Enumerable.Range(0, parameter.Width)
        select new ParameterRef($"{component.Name}.{parameter.Name}{(parameter is ParameterList ? $"[{i}]" : "")}", parameter, new Lever(parameter.Slot + i, LeverAction.Replace), parameter.Values![i]);

    /// <param name="path">With or without <c>modules.</c> in front.</param>
    public static ParameterRef Find(Model model, string path, ConfigNode blame) =>
        All(model).FirstOrDefault(parameter => parameter.Path == path || "modules." + parameter.Path == path)
        ?? throw blame.Error($"'{path}' is not a parameter that has a value in this model. {Suggestion.For(path, All(model).Select(parameter => parameter.Path))}");
}

/// <summary>A control in one period that a study is free to set.</summary>
internal sealed record Decision(Quantity Control, int Period, double Lower, double Upper, double Guess)
{
    public Lever Lever => Lever.Decide(Control, Period);

    /// <summary>All that the config does not fix and whose bounds leave room, by control and then by period.</summary>
    public static Decision[] All(Model model, Supervision supervision)
    {
        (Quantity Quantity, int Period, int Slot)[] open =
        [
            .. from quantity in model.Quantities
               where quantity.Port is Control
               from period in model.PeriodsOf(quantity)
               where model.Given[quantity.Slot(period) + Contracts.Control.IsDecided] == 0
               select (quantity, period, quantity.Slot(period)),
        ];
        // With the controls as levers nothing here is checked for NaN: the guesses may well ruin the economy, and the bounds still hold.
        using var run = new PlainRun(new Plan(model, open.Select(control => new Lever(control.Slot, LeverAction.Add)), open.Select(control => control.Slot)), supervision);
        run.EvaluateUnchecked(new double[open.Length]);
        return [.. open
            .Select(control => new Decision(control.Quantity, control.Period, run[control.Slot + Contracts.Control.Lower], run[control.Slot + Contracts.Control.Upper], run[control.Slot]))
            .Where(decision => decision.Lower < decision.Upper)];
    }
}
