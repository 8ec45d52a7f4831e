namespace CouplingEngine.Studies.Sample;

/// <summary>The sums over the draws of columns whose values are not kept.</summary>
internal sealed class ColumnSums(Column[] columns)
{
    private readonly Dictionary<Column, int> _indexOf = columns
        .Index()
        .ToDictionary(entry => entry.Item, entry => entry.Index);
    private readonly double[] _sums = new double[columns.Length];

    public Column[] Columns => columns;

    public double this[Column column] => _sums[_indexOf[column]];

    /// <param name="blocks">Block after block, the sum of each column. Null where they are unknown.</param>
    public void Add(double[]? blocks)
    {
        if (blocks is null)
        {
            Array.Fill(_sums, double.NaN);
            return;
        }

        for (int i = 0; i < blocks.Length; i++)
        {
            _sums[i % _sums.Length] += blocks[i];
        }
    }
}
