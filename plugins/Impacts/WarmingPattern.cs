namespace CouplingEngine.Plugins.Impacts;

/// <summary>How a pattern was taken from a run of the 3-D climate from 1995 to 2195.</summary>
internal enum PatternMethod
{
    /// <summary>Each cell's warming is regressed on the mean warming of all years.</summary>
    Regression,

    /// <summary>Each cell's warming at the end is divided by the mean warming then.</summary>
    FinalChange,
}

/// <summary>A module's choice among the shipped patterns of warming.</summary>
internal sealed class WarmingPattern : Part
{
    private static readonly Lazy<Field> Regression = new(ReadRegression);
    private static readonly Lazy<Field> FinalChange = new(ReadFinalChange);

    private readonly Setting<PatternMethod> _method = new(
        "pattern",
        PatternMethod.Regression,
        "How the usual pattern of warming is taken from the 3-D climate's years 1995 to 2195."
    );

    /// <summary>Each cell's warming per kelvin of mean warming.</summary>
    public Field PerKelvin => _method.Value == PatternMethod.Regression ? Regression.Value : FinalChange.Value;

    private static Field ReadRegression()
    {
        var (grid, cells) = ClimatePatterns.Embedded;
        return new Field(grid, Array.ConvertAll(cells, cell => cell.WarmingPerKelvin));
    }

    private static Field ReadFinalChange()
    {
        Grid grid = ClimatePatterns.Embedded.Grid;
        double[] warming = [.. EmbeddedTable.Read("warming-2195.csv").SelectMany(EmbeddedTable.Parse<double>)];
        double meanWarming = new Field(grid, warming).Mean();
        return new Field(grid, Array.ConvertAll(warming, cell => cell / meanWarming));
    }
}
