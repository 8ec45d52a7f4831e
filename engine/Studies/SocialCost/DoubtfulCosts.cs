using CouplingEngine.Studies.Sample;

namespace CouplingEngine.Studies.SocialCost;

/// <summary>The warnings that only the computed costs can raise.</summary>
internal static class DoubtfulCosts
{
    /// <summary>Rounding leaves about 1e-8 of a cost unexplained, with a pulse of a million tons.</summary>
    private const double UnexplainedShare = 1e-3;

    /// <param name="values">One for each column.</param>
    public static IEnumerable<RunWarning> Find(SocialCostColumns columns, IReadOnlyList<double> values)
    {
        if (columns.Costs.FirstOrDefault(cost => values[cost.Total] == 0) is { } zero)
        {
            Column total = columns.Columns[zero.Total];
            yield return new RunWarning(
                "zero social cost",
                $"'{total.Variable}' is exactly 0 for the pulse in {total.Year}: it changes no loss that counts. "
                    + "Check the damage function, 'years' and 'until'."
            );
        }

        if (columns.Costs.FirstOrDefault(SectorsMissSomething) is { } incomplete)
        {
            double unexplained = values[incomplete.Unexplained!.Value];
            yield return new RunWarning(
                "sectors do not add up",
                $"'{columns.Columns[incomplete.Total].Variable}' is the sum of the sectors, "
                    + $"but the fall of consumption costs {unexplained:G3} {columns.Unit} more. "
                    + "Either the pulse is lost in rounding, "
                    + $"or the economy loses more than its '{SharedQuantities.TotalDamage}'. "
                    + "Use a larger pulse, or give that loss a sector."
            );
        }

        bool SectorsMissSomething(CostColumns cost)
        {
            double size = cost.BySector.Sum(sector => Math.Abs(values[sector]));
            return cost.HasSectors && Math.Abs(values[cost.Unexplained!.Value]) > UnexplainedShare * size;
        }
    }
}
