using CouplingEngine.Core.Config;
using CouplingEngine.Core.Models;

namespace CouplingEngine.Core.Running;

internal enum VariableAction
{
    /// <summary>The slot takes the independent variable's value, whatever the model would put there.</summary>
    Replace,

    /// <summary>The independent variable's value is added to the slot's: a pulse, or at zero the point for a derivative.</summary>
    Add,

    /// <summary>The independent variable's value is the decision for a control.</summary>
    Decide,
}

/// <summary>A number that a study sets from outside, run after run.</summary>
internal readonly record struct IndependentVariable(int Slot, VariableAction Action)
{
    public static IndependentVariable Replace(Quantity quantity, int period) =>
        new(quantity.Slot(period), VariableAction.Replace);

    /// <summary>Replaces what one module reads, in its own unit and on its own clock.</summary>
    public static IndependentVariable Replace(Connection connection, int period) =>
        new(connection.Input.Slot + period * connection.Input.Stride, VariableAction.Replace);

    public static IndependentVariable Add(Quantity quantity, int period) =>
        new(quantity.Slot(period), VariableAction.Add);

    public static IndependentVariable Decide(Quantity control, int period) =>
        new(control.Slot(period) + Control.Decision, VariableAction.Decide);
}

/// <summary>One number among a model's parameters.</summary>
/// <param name="Path"><c>module.parameter</c>, or <c>module.parameter[2]</c> in a list.</param>
internal sealed record ParameterRef(
    string Path,
    ParameterBase Declaration,
    IndependentVariable Independent,
    double Value
)
{
    /// <summary>Every parameter that has a value.</summary>
    public static IEnumerable<ParameterRef> All(Model model) =>
        from component in model.Components
        from parameter in component.Declarations.OfType<ParameterBase>()
        from i in Enumerable.Range(0, parameter.Width)
        select new ParameterRef(
            $"{component.Name}.{parameter.Name}{(parameter is ParameterList ? $"[{i}]" : "")}",
            parameter,
            new IndependentVariable(parameter.Slot + i, VariableAction.Replace),
            parameter.Values![i]
        );

    /// <param name="path">With or without <c>modules.</c> in front.</param>
    public static ParameterRef Find(Model model, string path, ConfigNode errorLocation) =>
        All(model).FirstOrDefault(parameter => parameter.Path == path || "modules." + parameter.Path == path)
        ?? throw errorLocation.Error(
            $"'{path}' is not a parameter that has a value in this model. {Suggestion.For(path, All(model).Select(parameter => parameter.Path))}"
        );
}

/// <summary>A control in one period that a study is free to set.</summary>
internal sealed record DecisionVariable(Quantity Control, int Period, double Lower, double Upper, double Guess)
{
    public IndependentVariable Independent => IndependentVariable.Decide(Control, Period);

    /// <summary>All that the config does not fix and whose bounds leave room, by control and then by period.</summary>
    public static DecisionVariable[] All(Model model, ProgressMonitor monitor)
    {
        (Quantity Quantity, int Period, int Slot)[] open =
        [
            .. from quantity in model.Quantities
            where quantity.Port is Control
            from period in model.PeriodsOf(quantity)
            where model.Given[quantity.Slot(period) + Contracts.Control.IsDecided] == 0
            select (quantity, period, quantity.Slot(period)),
        ];
        // With the controls as independent variables nothing here is checked for NaN: the guesses may well ruin the economy, and the bounds still hold.
        using var run = new ForwardRun(
            new Plan(
                model,
                open.Select(control => new IndependentVariable(control.Slot, VariableAction.Add)),
                open.Select(control => control.Slot)
            ),
            monitor
        );
        run.EvaluateUnchecked(new double[open.Length]);
        return
        [
            .. open.Select(control => new DecisionVariable(
                    control.Quantity,
                    control.Period,
                    run[control.Slot + Contracts.Control.Lower],
                    run[control.Slot + Contracts.Control.Upper],
                    run[control.Slot]
                ))
                .Where(decision => decision.Lower < decision.Upper),
        ];
    }
}
