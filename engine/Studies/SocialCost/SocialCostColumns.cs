using CouplingEngine.Studies.Sample;

namespace CouplingEngine.Studies.SocialCost;

/// <summary>A quantity whose response to the pulse is reported.</summary>
internal sealed record PulseResponse(string Name, string Unit);

/// <summary>
/// The names of a social-cost study's results, and their places in one row of numbers. The social costs come first, by
/// pulse and then by variant. Each pulse's parts by period and its responses follow.
/// </summary>
internal sealed class SocialCostColumns
{
    /// <summary>By pulse and variant.</summary>
    private readonly Range[,] _parts;

    /// <summary>By pulse and response.</summary>
    private readonly Range[,] _responses;

    /// <param name="money">The currency with its price year, such as USD2010.</param>
    /// <param name="pulseYears">Ascending.</param>
    /// <param name="years">The years in which the periods begin whose losses count.</param>
    public SocialCostColumns(
        SocialCostKeys keys,
        Pulse pulse,
        string money,
        int[] pulseYears,
        int[] years,
        PulseResponse[] responses
    )
    {
        Pulse = pulse;
        Money = money;
        Discounts = keys.Discount;
        PulseYears = pulseYears;
        Years = years;
        Responses = responses;
        Variants = NameVariants(keys);

        string stem = pulse.Gas is "C" or "CO2" ? SharedQuantities.SocialCost : "social_cost";
        foreach (int year in pulseYears)
        {
            Columns.AddRange(Variants.Select(variant => new Column(stem, Unit, year, $"_{variant}")));
        }

        _parts = new Range[pulseYears.Length, Variants.Length];
        _responses = new Range[pulseYears.Length, responses.Length];
        foreach (var (pulseIndex, year) in pulseYears.Index())
        {
            foreach (var (index, variant) in Variants.Index())
            {
                _parts[pulseIndex, index] = AddSeries($"{stem}_part", Unit, $"_{variant}_pulse{year}", year);
            }

            foreach (var (index, response) in responses.Index())
            {
                string unit = $"{response.Unit} per {pulse.Unit}";
                _responses[pulseIndex, index] = AddSeries($"delta_{response.Name}", unit, $"_pulse{year}", year);
            }
        }
    }

    public List<Column> Columns { get; } = [];

    public Pulse Pulse { get; }

    public string Money { get; }

    /// <summary>That of a social cost, such as USD2010/tCO2.</summary>
    public string Unit => $"{Money}/t{Pulse.Gas}";

    public Discounting[] Discounts { get; }

    public int[] PulseYears { get; }

    public int[] Years { get; }

    /// <summary>The name of each combination of a loss and a way to discount, such as <c>weitzman_3pct</c>.</summary>
    public string[] Variants { get; }

    public PulseResponse[] Responses { get; }

    /// <summary>The place of a pulse's year among <see cref="Years"/>.</summary>
    public int FirstPeriod(int pulse) => Array.IndexOf(Years, PulseYears[pulse]);

    public int VariantOf(int loss, int discount) => loss * Discounts.Length + discount;

    /// <summary>The column of a social cost.</summary>
    public int Total(int pulse, int variant) => pulse * Variants.Length + variant;

    /// <summary>
    /// The columns of the discounted losses that sum to a social cost, one for each period from the pulse on.
    /// </summary>
    public Range Parts(int pulse, int variant) => _parts[pulse, variant];

    public Range Response(int pulse, int response) => _responses[pulse, response];

    private static string[] NameVariants(SocialCostKeys keys)
    {
        // Several varied rates are told apart by their places in the list.
        bool severalAreVaried = keys.Discount.Count(discount => discount.Varied) > 1;
        List<string> labels = [];
        foreach (var (index, discount) in keys.Discount.Index())
        {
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

    private Range AddSeries(string stem, string unit, string qualifier, int firstYear)
    {
        int start = Columns.Count;
        foreach (int year in Years.Where(year => year >= firstYear))
        {
            Columns.Add(new Column(stem, unit, year, qualifier, MeanOnly: true));
        }

        return start..Columns.Count;
    }
}
