using CouplingEngine.Core.Models;

namespace CouplingEngine.Core.Running;

/// <summary>A control in one period that a study is free to set.</summary>
/// <param name="Guess">The value that the module takes where nothing decides the control.</param>
internal sealed record DecisionVariable(Quantity Control, int Period, double Lower, double Upper, double Guess)
{
    public IndependentVariable Independent => IndependentVariable.Decide(Control, Period);

    /// <summary>All that the config does not fix and whose bounds leave room, by control and then by period.</summary>
    /// <param name="skippedSlots">
    /// Slots that the controls move and that are slow to compute. They count as zero, which can change only a guess.
    /// </param>
    public static DecisionVariable[] All(Model model, ProgressMonitor monitor, IEnumerable<int>? skippedSlots = null)
    {
        List<OpenControl> openControls = FindOpenControls(model);
        int[] slots = [.. openControls.Select(open => open.Slot)];

        // Modules compute the bounds and the guesses, so it takes a run to find them. Adding zero to each control keeps
        // it out of the plan's setup, which is checked for NaN: the guesses may well ruin the economy, and the bounds
        // still hold.
        var additions = slots.Select(slot => new IndependentVariable(slot, VariableAction.Add));
        var zeros = (skippedSlots ?? []).Select(slot => new IndependentVariable(slot, VariableAction.Replace));
        using var run = new ForwardRun(new Plan(model, additions.Concat(zeros), targets: slots), monitor);
        run.EvaluateUnchecked(new double[run.Plan.Independents.Count]);

        List<DecisionVariable> decisions = [];
        foreach (var (control, period, slot) in openControls)
        {
            double lower = run[slot + Contracts.Control.LowerBoundOffset];
            double upper = run[slot + Contracts.Control.UpperBoundOffset];
            if (lower < upper)
            {
                decisions.Add(new DecisionVariable(control, period, lower, upper, Guess: run[slot]));
            }
        }

        return [.. decisions];
    }

    /// <summary>
    /// A decision for every control that the config does not fix, whatever its bounds. It takes no run.
    /// </summary>
    public static IEnumerable<IndependentVariable> Candidates(Model model) =>
        FindOpenControls(model).Select(open => IndependentVariable.Decide(open.Control, open.Period));

    private static List<OpenControl> FindOpenControls(Model model)
    {
        List<OpenControl> openControls = [];
        foreach (Quantity control in model.Quantities.Where(quantity => quantity.Port is Contracts.Control))
        {
            foreach (int period in model.PeriodsOf(control))
            {
                int slot = control.Slot(period);
                bool isOpen = model.InitialValues[slot + Contracts.Control.IsDecidedOffset] == 0;
                if (isOpen)
                {
                    openControls.Add(new OpenControl(control, period, slot));
                }
            }
        }

        return openControls;
    }

    /// <summary>A control in a period for which the config does not fix it.</summary>
    private sealed record OpenControl(Quantity Control, int Period, int Slot);
}
