using static CouplingEngine.Plugins.Goldstein.Earth.Constants;

namespace CouplingEngine.Plugins.Goldstein.Earth;

/// <summary>What follows from geography and parameters, and stays the same throughout a run.</summary>
internal sealed class FixedFields(Geography geography, ClimateParameters parameters)
{
    /// <summary>
    /// The bands in which fresh water goes from the Atlantic to the Pacific, with their shares of the flow (Oort 1983).
    /// </summary>
    private static readonly (int FirstRow, int LastRow, double Share)[] TransferBands =
    [
        (9, 12, -0.03 / 0.32),
        (13, 25, 0.17 / 0.32),
        (26, 36, 0.18 / 0.32),
    ];

    private static readonly double[] InsolationByRow =
    [
        .. Enumerable.Range(1, Mesh.Rows).Select(Orbit.AnnualInsolation),
    ];

    public Geography Geography => geography;

    public ClimateParameters Parameters => parameters;

    public Face East { get; } = new(geography, parameters, isEast: true);

    public Face North { get; } = new(geography, parameters, isEast: false);

    public static bool IsPolar(int j) => j is <= 2 or >= Mesh.Rows - 1;

    /// <summary>The annual mean at the top of the atmosphere, in W/m².</summary>
    public static double Insolation(int j) => InsolationByRow[j - 1];

    /// <summary>The planetary albedo without ice.</summary>
    public static double Albedo(int j) => 0.20 + 0.36 * Mesh.Sine(j) * Mesh.Sine(j);

    /// <summary>
    /// The atmosphere's diffusivity for heat, in m²/s: a bell around the equator, tilted toward the north.
    /// </summary>
    public double HeatDiffusivity(double sineOfLatitude)
    {
        const double Tilt = 0.1;
        double latitude = Math.Asin(sineOfLatitude);
        double atPole = Math.Exp(-Math.PI * Math.PI / 4);
        double bell = (Math.Exp(-latitude * latitude) - atPole) / (1 - atPole);
        return parameters.HeatDiffusivity * (2 * Tilt * (latitude / Math.PI + 0.5) + (1 - Tilt) * bell);
    }

    /// <summary>The wind speed of the bulk formulae, in m/s.</summary>
    public double WindSpeed(int i, int j)
    {
        double Local(int column)
        {
            double x = (East.StressAcross(column - 1, j) + East.StressAcross(column, j)) / 2;
            double y = (North.StressAcross(column, j - 1) + North.StressAcross(column, j)) / 2;
            return Math.Sqrt(double.Hypot(x, y) / (parameters.AirDensity * DragCoefficient));
        }

        return IsPolar(j) ? Mesh.RowMean(Local) : Local(i);
    }

    /// <summary>
    /// The fresh water that each cell gains, in m/s, by the transfer that the simple atmosphere does not carry itself.
    /// </summary>
    public double[] FreshwaterTransfer()
    {
        var gain = new double[Mesh.Cells];
        foreach (var (first, last, share) in TransferBands)
        {
            Spread(Basin.Atlantic, first, last, -share);
            Spread(Basin.Pacific, first, last, share);
        }

        return gain;

        void Spread(Basin basin, int firstRow, int lastRow, double share)
        {
            var inBand = Mesh.All.Where(cell => cell.J >= firstRow && cell.J <= lastRow);
            (int I, int J)[] cells = [.. inBand.Where(cell => geography[cell.I, cell.J].Basin == basin)];
            double flow = share * parameters.FreshwaterTransfer * Sverdrup;
            foreach (var (i, j) in cells)
            {
                gain[Mesh.Cell(i, j)] = flow / (cells.Length * Mesh.CellArea);
            }
        }
    }
}
