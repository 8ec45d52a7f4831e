using CouplingEngine.Studies.Sample;

namespace CouplingEngine.Studies.SocialCost;

/// <summary>A quantity whose response to the pulse is reported.</summary>
internal sealed record PulseResponse(string Name, string Unit);

/// <summary>
/// The names of a social-cost study's results, and their places in one row of numbers. The social costs come first, by
/// pulse and then by variant. Each pulse's parts and its responses follow.
/// </summary>
internal sealed class SocialCostColumns
{
    /// <summary>By pulse and variant.</summary>
    private readonly CostColumns[,] _costs;

    /// <summary>By pulse and response.</summary>
    private readonly Range[,] _responses;

    /// <summary>By pulse and sector.</summary>
    private readonly List<Range[]> _marginalDamages = [];

    private readonly string _stem;

    /// <param name="pulseYears">Ascending.</param>
    /// <param name="years">The years in which the periods begin whose losses count.</param>
    public SocialCostColumns(
        SocialCostKeys keys,
        Pulse pulse,
        Prices prices,
        int[] pulseYears,
        int[] years,
        PulseResponse[] responses,
        Breakdown? breakdown
    )
    {
        Pulse = pulse;
        Prices = prices;
        Discounts = keys.Discount;
        PulseYears = pulseYears;
        Years = years;
        Responses = responses;
        Breakdown = breakdown;
        Variants = NameVariants(keys);

        _stem = pulse.Gas is "C" or "CO2" ? SharedQuantities.SocialCost : "social_cost";
        foreach (int year in pulseYears)
        {
            Columns.AddRange(Variants.Select(variant => new Column(_stem, Unit, year, $"_{variant}")));
        }

        _costs = new CostColumns[pulseYears.Length, Variants.Length];
        _responses = new Range[pulseYears.Length, responses.Length];
        foreach (var (pulseIndex, year) in pulseYears.Index())
        {
            for (int variant = 0; variant < Variants.Length; variant++)
            {
                _costs[pulseIndex, variant] = AddPartsOfCost(pulseIndex, variant);
            }

            _marginalDamages.Add([.. breakdown?.SectorNames.Select(sector => AddMarginalDamage(sector, year)) ?? []]);
            foreach (var (index, response) in responses.Index())
            {
                string unit = $"{response.Unit} per {pulse.Unit}";
                _responses[pulseIndex, index] = AddSeries($"delta_{response.Name}", unit, $"_pulse{year}", year);
            }
        }
    }

    public List<Column> Columns { get; } = [];

    public Pulse Pulse { get; }

    public Prices Prices { get; }

    /// <summary>That of a social cost, such as USD2010/tCO2.</summary>
    public string Unit => $"{Prices.Money}/t{Pulse.Gas}";

    public Discounting[] Discounts { get; }

    public int[] PulseYears { get; }

    public int[] Years { get; }

    /// <summary>The name of each combination of a loss and a way to discount, such as <c>weitzman_3pct</c>.</summary>
    public string[] Variants { get; }

    public PulseResponse[] Responses { get; }

    /// <summary>Null where the costs are those of the world alone.</summary>
    public Breakdown? Breakdown { get; }

    /// <summary>By pulse, and then by variant.</summary>
    public IEnumerable<CostColumns> Costs => _costs.Cast<CostColumns>();

    /// <summary>The place of a pulse's year among <see cref="Years"/>.</summary>
    public int FirstPeriod(int pulse) => Array.IndexOf(Years, PulseYears[pulse]);

    public int VariantOf(int loss, int discount) => loss * Discounts.Length + discount;

    public CostColumns Cost(int pulse, int variant) => _costs[pulse, variant];

    /// <summary>For each sector, the undiscounted loss from a ton in each period from the pulse on.</summary>
    public Range[] MarginalDamages(int pulse) => _marginalDamages[pulse];

    public Range Response(int pulse, int response) => _responses[pulse, response];

    private static string[] NameVariants(SocialCostKeys keys)
    {
        // Several varied rates are told apart by their places in the list.
        bool severalAreVaried = keys.Discount.Count(discount => discount.Varied) > 1;
        List<string> labels = [];
        foreach (var (index, discount) in keys.Discount.Index())
        {
            // Called for its check of the keys alone.
            _ = discount.PureRate;
            labels.Add(discount.Varied && severalAreVaried ? $"{discount.Label}{index}" : discount.Label);
        }

        if (labels.Count == 0 || labels.Distinct().Count() < labels.Count)
        {
            ConfigNode key = keys.NodeOf("discount");
            throw key.Expected("""a list of different ways to discount, such as [{ "rate": 0.03 }],""");
        }

        IEnumerable<string> lossPrefixes = keys.Losses.Keys.Select(name => $"{name}_").DefaultIfEmpty("");
        return [.. from prefix in lossPrefixes from label in labels select prefix + label];
    }

    private CostColumns AddPartsOfCost(int pulse, int variant)
    {
        int totalIndex = pulse * Variants.Length + variant;
        Column total = Columns[totalIndex];
        int year = PulseYears[pulse];
        var cost = new CostColumns(
            totalIndex,
            AddSeries($"{_stem}_part", Unit, $"{total.Qualifier}_pulse{year}", year)
        );

        if (Breakdown is not null)
        {
            Column[] sectors =
            [
                .. Breakdown.SectorNames.Select(name => total with { Qualifier = $"_{name}{total.Qualifier}" }),
            ];
            cost = cost with
            {
                BySector = [.. sectors.Select(Add)],
                ByLabel = AddLabels(total),
                BySectorAndLabel = [.. sectors.Select(AddLabels)],
                Unexplained = AddAuxiliary(total, "unexplained"),
            };
        }

        if (!Discounts[variant % Discounts.Length].IsRamsey)
        {
            return cost;
        }

        int weight = AddAuxiliary(total, "weight");
        foreach (int weighted in cost.TotalAndSectors)
        {
            AddAuxiliary(Columns[weighted], "weighted");
        }

        return cost with
        {
            CertaintyWeight = weight,
        };
    }

    private Range AddMarginalDamage(string sector, int pulseYear)
    {
        string ofPulse = PulseYears.Length > 1 ? $"_pulse{pulseYear}" : "";
        return AddSeries("marginal_damage", $"{Unit}/yr", $"_{sector}{ofPulse}", pulseYear);
    }

    private int Add(Column column)
    {
        Columns.Add(column);
        return Columns.Count - 1;
    }

    private int AddAuxiliary(Column cost, string role) =>
        Add(cost with { Stem = $"{_stem}_{role}", MeanOnly = true, IsAuxiliary = true });

    private Range AddLabels(Column world) =>
        AddMeans(Breakdown!.Labels.Select(label => world with { Stem = new IndexedName(_stem, label).ToString() }));

    private Range AddSeries(string stem, string unit, string qualifier, int firstYear) =>
        AddMeans(Years.Where(year => year >= firstYear).Select(year => new Column(stem, unit, year, qualifier)));

    private Range AddMeans(IEnumerable<Column> columns)
    {
        int start = Columns.Count;
        Columns.AddRange(columns.Select(column => column with { MeanOnly = true }));
        return start..Columns.Count;
    }
}
