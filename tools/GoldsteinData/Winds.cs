namespace CouplingEngine.GoldsteinData;

/// <summary>The monthly surface winds of the US Navy, as means over all months and over a cell of the model.</summary>
internal sealed class Winds(NetCdfFile file)
{
    /// <summary>Stands for the gusts that monthly means hide, in m/s.</summary>
    private const double Gustiness = 4;

    private readonly Regridder _grid = new(file.Read("FNOCX"), file.Read("FNOCY"));
    private readonly double[] _eastward = file.Read("UWND");
    private readonly double[] _northward = file.Read("VWND");

    /// <summary>In m/s.</summary>
    public (double X, double Y) MeanWind((int I, int J) cell) =>
        (Mean(cell, index => _eastward[index]), Mean(cell, index => _northward[index]));

    /// <summary>In Pa. It is not linear in the wind, so it is computed for each month.</summary>
    public (double X, double Y) MeanStress((int I, int J) cell)
    {
        double eastward = Mean(cell, index => StressPerWind(index) * _eastward[index]);
        double northward = Mean(cell, index => StressPerWind(index) * _northward[index]);
        return (eastward, northward);
    }

    private double StressPerWind(int index)
    {
        double u = _eastward[index];
        double v = _northward[index];
        double speed = Math.Sqrt(u * u + v * v + Gustiness * Gustiness);
        return ClimateParameters.Default.AirDensity * Constants.DragCoefficient * speed;
    }

    /// <param name="value">By the index of a point and a month in the file.</param>
    private double Mean((int I, int J) cell, Func<int, double> value)
    {
        IEnumerable<int> months = Enumerable.Range(0, _eastward.Length / _grid.Points);
        return _grid.Mean(cell.I, cell.J, point => months.Average(month => value(month * _grid.Points + point)));
    }
}
