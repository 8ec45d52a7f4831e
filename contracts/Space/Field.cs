namespace CouplingEngine.Contracts;

/// <summary>A value in every cell of a grid. Immutable.</summary>
public sealed class Field
{
    private readonly double[] _values;

    /// <summary>Creates a field from a copy of <paramref name="values"/>, in the grid's order of cells.</summary>
    public Field(Grid grid, ReadOnlySpan<double> values)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(values.Length, grid.Cells, nameof(values));
        Grid = grid;
        _values = values.ToArray();
    }

    /// <summary>Where the cells lie.</summary>
    public Grid Grid { get; }

    /// <summary>The values, in the grid's order of cells.</summary>
    public ReadOnlySpan<double> Values => _values;

    /// <summary>The mean over the grid, weighted by area.</summary>
    public double Mean()
    {
        double weightedSum = 0;
        double totalArea = 0;
        for (int cell = 0; cell < _values.Length; cell++)
        {
            double area = Grid.AreaShares[cell];
            weightedSum += area * _values[cell];
            totalArea += area;
        }

        return weightedSum / totalArea;
    }
}
