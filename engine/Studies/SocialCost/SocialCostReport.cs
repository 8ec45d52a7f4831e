using CouplingEngine.Studies.Simulate;

namespace CouplingEngine.Studies.SocialCost;

/// <summary>The summary, table and charts of a social-cost study.</summary>
/// <param name="values">One for each column.</param>
/// <param name="basis">What the values are, such as "one run".</param>
internal sealed class SocialCostReport(
    Model model,
    SocialCostColumns columns,
    Equity? equity,
    double[] values,
    string basis
)
{
    public const string TableName = "social_cost";

    private Pulse Pulse => columns.Pulse;

    private string Title => $"Social cost of {Pulse.Gas}";

    private string Discounting => string.Join(" or ", columns.Discounts.Select(discount => discount.ToString()));

    private string[] Sectors => columns.Breakdown?.SectorNames ?? [];

    public StudyResult Build() =>
        new(Outcome.Done, Summarize() + DescribeEquity() + DescribePrices())
        {
            Tables = [Tabulate()],
            Notes = WriteNotes(),
            Charts =
            [
                Sectors.Length > 1 ? DrawSectors() : DrawCosts(),
                .. DrawLabels(),
                .. columns.Responses.Select(DrawResponse),
                .. columns.Variants.Select(DrawParts),
            ],
        };

    private string Summarize()
    {
        string pulseYears = string.Join(" or ", columns.PulseYears);
        return $"{Title} in {columns.Prices} per ton, {basis}: a pulse of {Pulse} in {pulseYears}, "
            + $"with losses to {columns.Years[^1]} discounted to its year {Discounting}.";
    }

    private string DescribeEquity()
    {
        if (equity is null)
        {
            return "";
        }

        bool hasConstantRate = columns.Discounts.Any(discount => !discount.IsRamsey);
        string exception = hasConstantRate ? " Costs at a constant rate have no such weights." : "";
        return $" Losses have equity weights {equity.Description}; another reference would scale the cost.{exception}";
    }

    private string DescribePrices() =>
        columns.Prices.Source is { } source
            ? $" The model's money is multiplied by {columns.Prices.Factor:G5}, from {source}."
            : "";

    private Dictionary<string, string> WriteNotes()
    {
        Dictionary<string, string> notes = new()
        {
            ["gas"] = Pulse.Gas,
            ["pulse"] = $"{Pulse}",
            ["prices"] = columns.Prices.Money,
            ["discounting"] = Discounting,
            ["basis"] = basis,
        };
        if (equity is not null)
        {
            notes["equity"] = equity.Description;
        }

        return notes;
    }

    /// <summary>One row for each pulse, so that the cases together make a table across models.</summary>
    private Table Tabulate()
    {
        IEnumerable<string> ofSectors =
            from variant in columns.Variants
            from name in Sectors
            select $"{name}_{variant}";
        string[] headings = ["year", "pulse", "unit", "basis", .. columns.Variants, .. ofSectors];
        string fullBasis = equity is null ? basis : $"{basis}, with equity weights {equity.Description}";
        return new Table(TableName, headings, [.. columns.PulseYears.Select(CellsOf)]);

        Cell[] CellsOf(int year, int pulse)
        {
            IEnumerable<int> totals = CostsOf(pulse).Select(cost => cost.Total);
            IEnumerable<int> sectors = CostsOf(pulse).SelectMany(cost => cost.BySector);
            return
            [
                year,
                $"{Pulse}",
                columns.Unit,
                fullBasis,
                .. totals.Concat(sectors).Select(at => (Cell)values[at]),
            ];
        }
    }

    private IEnumerable<CostColumns> CostsOf(int pulse) =>
        Enumerable.Range(0, columns.Variants.Length).Select(variant => columns.Cost(pulse, variant));

    private Chart DrawCosts()
    {
        var bars = columns.PulseYears.Select(
            (year, pulse) =>
                Trace.Bars(NameOf(year), columns.Variants, CostsOf(pulse).Select(cost => values[cost.Total]))
        );
        return new Chart(Title) { X = new Axis("", columns.Unit), Traces = [.. bars] };
    }

    private Chart DrawSectors()
    {
        IEnumerable<Trace> bars = columns.Costs.Select(cost =>
            Trace.Bars(NameOf(cost), ["total", .. Sectors], cost.TotalAndSectors.Select(column => values[column]))
        );
        return new Chart($"{Title} by sector") { X = new Axis("", columns.Unit), Traces = [.. bars] };
    }

    /// <summary>
    /// Who bears each cost of the first pulse: a map where the labels stand for countries, and else bars.
    /// </summary>
    private IEnumerable<Chart> DrawLabels()
    {
        if (columns.Breakdown is not { } breakdown)
        {
            yield break;
        }

        foreach (var (variant, cost) in columns.Variants.Zip(CostsOf(pulse: 0)))
        {
            ResultRow[] rows =
            [
                .. columns.Columns[cost.ByLabel].Zip(values[cost.ByLabel], (column, value) => column.Row(value)),
            ];
            string title = $"{Title} by {breakdown.Dimension}: {variant}";
            Chart chart = RegionCharts.Map(model, title, rows) ?? RegionCharts.Bars(title, rows);
            yield return chart with
            {
                Caption =
                    $"What each bears of a ton emitted anywhere in {columns.PulseYears[0]}. They sum to the cost.",
            };
        }
    }

    private Chart DrawResponse(PulseResponse response, int index)
    {
        string title = $"Response of {response.Name.Replace('_', ' ')} to the pulse";
        return DrawLines(title, pulse => columns.Response(pulse, index));
    }

    private Chart DrawParts(string variant, int index)
    {
        Chart chart = DrawLines($"When the cost arises: {variant}", pulse => columns.Cost(pulse, index).Parts);
        return chart with { Caption = "The discounted loss of each period. They sum to the social cost." };
    }

    /// <summary>A line for each pulse, from its year on.</summary>
    private Chart DrawLines(string title, Func<int, Range> columnsOfPulse)
    {
        List<Trace> lines = [];
        foreach (var (pulse, pulseYear) in columns.PulseYears.Index())
        {
            IEnumerable<double> years = columns.Years[columns.FirstPeriod(pulse)..].Select(year => (double)year);
            lines.Add(Trace.Line(NameOf(pulseYear), years, values[columnsOfPulse(pulse)]));
        }

        // Differences of temperature are the same in either spelling, and cases overlay only where their axes agree.
        string unit = columns.Columns[columnsOfPulse(0).Start].Unit.Replace("degC", "K");
        return new Chart(title) { Y = new Axis("", unit), Traces = lines };
    }

    private string NameOf(CostColumns cost)
    {
        int variant = cost.Total % columns.Variants.Length;
        string pulse = NameOf(columns.Columns[cost.Total].Year!.Value);
        return pulse == "" ? columns.Variants[variant] : $"{columns.Variants[variant]}, {pulse}";
    }

    private string NameOf(int pulseYear) => columns.PulseYears.Length == 1 ? "" : $"pulse in {pulseYear}";
}
