using CouplingEngine.Studies.Sample;

namespace CouplingEngine.Studies.SocialCost;

/// <summary>The results of a social-cost study: their names, their places in one row of numbers, and how they are shown.</summary>
internal sealed class SocialCostColumns
{
    private readonly Pulse _pulse;
    private readonly Discounting[] _discounts;
    private readonly int[] _pulses;
    private readonly string[] _variants,
        _responseNames;
    private readonly string _money,
        _unit;
    private readonly Range[,] _parts,
        _responses;

    /// <param name="pulses">The years of the pulses, ascending.</param>
    /// <param name="years">The years in which the periods begin whose losses count.</param>
    public SocialCostColumns(
        SocialCostKeys keys,
        Pulse pulse,
        string money,
        int[] pulses,
        int[] years,
        (string Name, string Unit)[] responses
    )
    {
        (_pulse, _discounts, _pulses, Years, _money, _unit) = (
            pulse,
            keys.Discount,
            pulses,
            years,
            money,
            $"{money}/t{pulse.Gas}"
        );
        bool numbersVaried = _discounts.Count(discount => discount.Varied) > 1;
        string[] labels =
        [
            .. _discounts.Select(
                (discount, place) => discount.Varied && numbersVaried ? $"{discount.Label}{place}" : discount.Label
            ),
        ];
        if (labels.Length == 0 || labels.Distinct().Count() < labels.Length)
        {
            throw keys.NodeOf("discount")
                .Expected("""a list of different ways to discount, such as [{ "rate": 0.03 }],""");
        }

        HasNamedLosses = keys.Losses.Count > 0;
        _variants =
        [
            .. from loss in keys.Losses.Keys.Select(name => name + "_").DefaultIfEmpty("")
            from label in labels
            select loss + label,
        ];
        _responseNames = [.. responses.Select(response => response.Name)];
        (_parts, _responses) = (new Range[pulses.Length, _variants.Length], new Range[pulses.Length, responses.Length]);

        string stem = pulse.Gas is "C" or "CO2" ? SharedQuantities.SocialCost : "social_cost";
        Columns.AddRange(
            from year in pulses
            from variant in _variants
            select new Column(stem, _unit, year, "_" + variant)
        );
        foreach (var (i, year) in pulses.Index())
        {
            foreach (var (place, variant) in _variants.Index())
            {
                _parts[i, place] = AddSeries(stem + "_part", _unit, $"_{variant}_pulse{year}", year);
            }

            foreach (var (place, response) in responses.Index())
            {
                _responses[i, place] = AddSeries(
                    "delta_" + response.Name,
                    $"{response.Unit} per {pulse.Unit}",
                    $"_pulse{year}",
                    year
                );
            }
        }
    }

    public List<Column> Columns { get; } = [];

    public int[] Years { get; }

    public bool HasNamedLosses { get; }

    /// <summary>The place of a pulse's year among <see cref="Years"/>.</summary>
    public int FirstPeriod(int pulse) => Array.IndexOf(Years, _pulses[pulse]);

    public int Total(int pulse, int loss, int discount) =>
        pulse * _variants.Length + loss * _discounts.Length + discount;

    public Range Parts(int pulse, int loss, int discount) => _parts[pulse, loss * _discounts.Length + discount];

    public Range Response(int pulse, int response) => _responses[pulse, response];

    public StudyResult Present(IReadOnlyList<double> columns, string basis)
    {
        double[] values = [.. columns];
        double[][] totals = [.. values.Take(_pulses.Length * _variants.Length).Chunk(_variants.Length)];
        string discounting = string.Join(" or ", _discounts.Select(discount => discount.ToString()));
        string prices = _money.Length > 3 ? $"{_money[..3]} of {_money[3..]}" : _money;
        return new StudyResult(
            Outcome.Done,
            $"Social cost of {_pulse.Gas} in {prices} per ton, {basis}: a pulse of {_pulse} in {string.Join(" or ", _pulses)}, "
                + $"with losses to {Years[^1]} discounted to its year {discounting}."
        )
        {
            // One row a case and pulse, so that the cases together make a table across models.
            Tables =
            [
                new Table(
                    "social_cost",
                    ["year", "pulse", "unit", "basis", .. _variants],
                    [
                        .. _pulses.Select(
                            (year, i) =>
                                (Cell[])[year, $"{_pulse}", _unit, basis, .. totals[i].Select(total => (Cell)total)]
                        ),
                    ]
                ),
            ],
            Notes = new()
            {
                ["gas"] = _pulse.Gas,
                ["pulse"] = $"{_pulse}",
                ["prices"] = _money,
                ["discounting"] = discounting,
                ["basis"] = basis,
            },
            Charts =
            [
                new Chart($"Social cost of {_pulse.Gas}")
                {
                    X = new Axis("", _unit),
                    Traces = [.. _pulses.Select((year, i) => Trace.Bars(NameOf(year), _variants, totals[i]))],
                },
                .. _responseNames.Select(
                    (name, place) =>
                        Lines($"Response of {name.Replace('_', ' ')} to the pulse", null, values, i =>
                            _responses[i, place]
                        )
                ),
                .. _variants.Select(
                    (variant, place) =>
                        Lines(
                            $"When the cost arises: {variant}",
                            "The discounted loss of each period. They sum to the social cost.",
                            values,
                            i => _parts[i, place]
                        )
                ),
            ],
        };
    }

    private string NameOf(int pulseYear) => _pulses.Length == 1 ? "" : $"pulse in {pulseYear}";

    private Range AddSeries(string stem, string unit, string qualifier, int from)
    {
        int start = Columns.Count;
        Columns.AddRange(
            Years.Where(year => year >= from).Select(year => new Column(stem, unit, year, qualifier, MeanOnly: true))
        );
        return start..Columns.Count;
    }

    private Chart Lines(string title, string? caption, double[] values, Func<int, Range> placesOf) =>
        new(title)
        {
            Caption = caption,
            // Differences of temperature are the same in either spelling, and cases overlay only where their axes agree.
            Y = new Axis("", Columns[placesOf(0).Start].Unit.Replace("degC", "K")),
            Traces =
            [
                .. _pulses.Select(
                    (year, i) =>
                        Trace.Line(
                            NameOf(year),
                            Years[FirstPeriod(i)..].Select(later => (double)later),
                            values[placesOf(i)]
                        )
                ),
            ],
        };
}
