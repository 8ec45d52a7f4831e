using CouplingEngine.Core.Models;
using CouplingEngine.Core.Running;

namespace CouplingEngine.Core.Results;

/// <summary>Turns what a run has computed into results.</summary>
internal static class ResultExtractor
{
    /// <summary>The plan's targets as rows and fields, by quantity and year.</summary>
    public static (List<ResultRow> Rows, List<FieldRow> Fields) Extract(ForwardRun run)
    {
        Model model = run.Plan.Model;
        HashSet<int> targets = [.. run.Plan.Targets];
        List<ResultRow> rows = [];
        List<FieldRow> fields = [];
        foreach (Quantity quantity in model.Quantities.Where(quantity => quantity.Port is not Constraint))
        {
            string label = model.LabelOf(quantity);
            foreach (int period in model.PeriodsOf(quantity))
            {
                int slot = quantity.Slot(period);
                if (!targets.Contains(slot))
                {
                    continue;
                }

                int year = quantity.Clock.Year(period);
                if (quantity.Kind == QuantityKind.Field)
                {
                    fields.Add(new FieldRow(label, quantity.Unit, year, run.FieldAt(slot)!));
                }
                else
                {
                    int? rowYear = quantity.Kind == QuantityKind.Scalar ? null : year;
                    rows.Add(new ResultRow(label, quantity.Unit, rowYear, run[slot]));
                }
            }
        }

        return (rows, fields);
    }
}
