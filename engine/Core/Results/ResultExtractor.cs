using CouplingEngine.Core.Models;
using CouplingEngine.Core.Running;

namespace CouplingEngine.Core.Results;

/// <summary>Turns what a run has computed into results.</summary>
internal static class ResultExtractor
{
    /// <summary>The plan's targets as rows and fields, by quantity and year.</summary>
    public static (List<ResultRow> Rows, List<FieldRow> Fields) Of(ForwardRun run)
    {
        Model model = run.Plan.Model;
        HashSet<int> targets = [.. run.Plan.Targets];
        (List<ResultRow> rows, List<FieldRow> fields) = ([], []);
        foreach (Quantity quantity in model.Quantities.Where(quantity => quantity.Port is not Constraint))
        {
            string label = model.LabelOf(quantity);
            foreach (int period in model.PeriodsOf(quantity).Where(period => targets.Contains(quantity.Slot(period))))
            {
                int year = quantity.Clock.Year(period),
                    slot = quantity.Slot(period);
                if (quantity.Kind == QuantityKind.Field)
                {
                    fields.Add(new FieldRow(label, quantity.Unit, year, run.FieldAt(slot)!));
                }
                else
                {
                    rows.Add(
                        new ResultRow(
                            label,
                            quantity.Unit,
                            quantity.Kind == QuantityKind.Scalar ? null : year,
                            run[slot]
                        )
                    );
                }
            }
        }

        return (rows, fields);
    }
}
