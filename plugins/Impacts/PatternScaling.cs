using System.Globalization;

namespace CouplingEngine.Plugins.Impacts;

[Module(
    "impact.pattern_scaling",
    "Maps of warming and rainfall in proportion to the global mean temperature (Santer et al. 1990), with patterns fitted to climate.goldstein."
)]
internal sealed class PatternScaling : PlainModule
{
    private static readonly Lazy<Patterns> Fitted = new(Read);

    private readonly Parameter _baseline = new(
        "baseline_temperature",
        "K",
        "The value of temperature at which the map shows no warming, and the rain of 1995."
    )
    {
        Default = 0,
    };

    private readonly Input _temperature = new(
        SharedQuantities.Temperature,
        "K",
        QuantityKind.Stock,
        "Global mean warming."
    )
    {
        Reach = Reach.Current,
    };
    private readonly Output _warming = new(SharedQuantities.Warming, "K", QuantityKind.Field, "Warming in each cell.");
    private readonly Output _rainfall = new(
        SharedQuantities.Rainfall,
        "m/yr",
        QuantityKind.Field,
        "Precipitation in each cell."
    );

    public override void Advance(PlainStep step)
    {
        var (grid, cells) = Fitted.Value;
        double mean = step[_temperature] - step[_baseline];
        step.Write(_warming, new Field(grid, Array.ConvertAll(cells, cell => cell.Warming * mean)));
        step.Write(
            _rainfall,
            new Field(grid, Array.ConvertAll(cells, cell => Math.Max(cell.Rain + cell.RainChange * mean, 0)))
        );
    }

    private static Patterns Read()
    {
        using var table = new StreamReader(typeof(PatternScaling).Assembly.GetManifestResourceStream("patterns.csv")!);
        Cell[] cells =
        [
            .. from line in table.ReadToEnd().Split('\n')
            where line.Length > 0 && (char.IsAsciiDigit(line[0]) || line[0] == '-')
            let x = Array.ConvertAll(line.Split(','), text => double.Parse(text, CultureInfo.InvariantCulture))
            select new Cell(x[0], x[1], x[2], x[3], x[4], x[5]),
        ];
        var grid = new Grid(
            [.. cells.Select(cell => cell.West).Distinct(), cells[0].West + 360],
            [.. cells.Select(cell => cell.South).Distinct(), 90],
            Array.ConvertAll(cells, cell => cell.Land)
        );
        return new Patterns(grid, cells);
    }

    private sealed record Patterns(Grid Grid, Cell[] Cells);

    /// <summary><paramref name="Warming"/> and <paramref name="RainChange"/> are per kelvin of mean warming.</summary>
    private sealed record Cell(double West, double South, double Land, double Warming, double Rain, double RainChange);
}
