namespace CouplingEngine.Studies.SocialCost;

/// <summary>The equity weights of a study.</summary>
/// <param name="Levels">The first is the stated one.</param>
/// <param name="LevelOfSector">For each sector, an index into the levels.</param>
/// <param name="Description">Such as "by consumption per head in each country, with USA as the reference".</param>
internal sealed record Equity(LivingStandards[] Levels, int[] LevelOfSector, string Description);

/// <summary>Finds in a model what a study's <c>equity</c> names, and checks it.</summary>
/// <param name="pathOf">Reads a quantity in the years that count.</param>
internal sealed class EquitySetup(
    Model model,
    SocialCostKeys study,
    Breakdown breakdown,
    Func<Quantity, QuantityPath> pathOf,
    int periods
)
{
    /// <summary>As a level: the groups for which a sector is computed, unless a dimension has this very name.</summary>
    private const string AnyRegion = "region";

    private readonly EquityKeys _keys = study.Equity!;

    public Equity Build()
    {
        if (!study.Discount.Any(discount => discount.IsRamsey))
        {
            throw study.Error(
                "equity",
                """equity weights need an inequality aversion. Discount by Ramsey's rule, as with "epa_2pct"."""
            );
        }

        bool byIncome = _keys.Basis == EquityBasis.Income;
        QuantityPath[] amounts =
        [
            .. (byIncome ? ElementsOf(SharedQuantities.Gdp) : breakdown.Consumption).Select(pathOf),
        ];
        QuantityPath[] populations = [.. ElementsOf(study.Population).Select(pathOf)];

        // As in Rennert et al. (2022), a loss that is computed for a whole region is weighed by that region's income.
        string stated = FindLevel();
        bool usesOwnRegions = byIncome && stated == breakdown.Dimension;
        string[] ofSectors =
        [
            .. breakdown.Sectors.Select(sector => usesOwnRegions ? sector.SharedOutFrom ?? stated : stated),
        ];
        string[] levels = [.. ofSectors.Prepend(stated).Distinct()];

        return new Equity(
            [.. levels.Select(level => new LivingStandards(amounts, populations, GroupsAt(level), periods))],
            [.. ofSectors.Select(level => Array.IndexOf(levels, level))],
            Describe(stated, ofSectors)
        );
    }

    private string Describe(string stated, string[] levelsOfSectors)
    {
        IEnumerable<string> exceptions =
            from sector in breakdown.Sectors.Zip(levelsOfSectors)
            where sector.Second != stated
            select $" (for {sector.First.Name} in each {sector.Second})";
        string basis = Binder.KeyOf(_keys.Basis.ToString());
        return $"by {basis} per head in each {stated}{string.Concat(exceptions)}, "
            + $"with {_keys.Reference} as the reference";
    }

    private string FindLevel()
    {
        var memberships = model.Dimensions.Memberships.Where(membership => membership.Members == breakdown.Dimension);
        string[] known = [breakdown.Dimension, .. memberships.Select(membership => membership.Groups)];
        string level = _keys.Level ?? breakdown.Dimension;
        if (known.Contains(level))
        {
            return level;
        }

        string[] regionsOfSectors =
        [
            .. breakdown.Sectors.Select(sector => sector.SharedOutFrom).OfType<string>().Distinct(),
        ];
        if (level == AnyRegion && regionsOfSectors is [string only])
        {
            return only;
        }

        throw _keys.Error(
            "level",
            $"nothing says which '{level}' a {breakdown.Dimension} belongs to. Choose {string.Join(" or ", known)}."
        );
    }

    /// <summary>The positions of the labels in each group, and last those whose mean is the reference.</summary>
    private int[][] GroupsAt(string level)
    {
        int[] everyone = [.. Enumerable.Range(0, breakdown.Labels.Length)];
        int[][] groups =
        [
            .. everyone.GroupBy(label => GroupOf(breakdown.Labels[label], level)).Select(Enumerable.ToArray),
        ];

        int reference = Array.IndexOf(breakdown.Labels, _keys.Reference);
        if (reference >= 0)
        {
            return [.. groups, groups.First(group => group.Contains(reference))];
        }

        if (_keys.Reference != EquityKeys.World)
        {
            string suggestion = Suggestion.For(_keys.Reference, [EquityKeys.World, .. breakdown.Labels]);
            throw _keys.Error("reference", $"there is no {breakdown.Dimension} '{_keys.Reference}'. {suggestion}");
        }

        return [.. groups, everyone];
    }

    private string GroupOf(string label, string level)
    {
        if (level == breakdown.Dimension)
        {
            return label;
        }

        return model.Dimensions.FindMembership(breakdown.Dimension, level)?.GroupOf.GetValueOrDefault(label)
            ?? throw _keys.Error("level", $"no {level} is stated for {label}. Add it under \"dimensions\".");
    }

    /// <summary>One for each label of the consumption.</summary>
    private Quantity[] ElementsOf(string name)
    {
        Quantity[] elements = model.FindElements(name, _keys.NodeOf("basis"));
        return Array.ConvertAll(breakdown.Labels, ElementOf);

        Quantity ElementOf(string label) =>
            Array.Find(elements, element => element.Element!.Label == label)
            ?? throw _keys.Error(
                "basis",
                $"these weights need '{name}' for each {breakdown.Dimension}, and the model has none for {label}. "
                    + "Add a module or a formula that gives it, or choose another basis."
            );
    }
}
