using System.Globalization;

namespace CouplingEngine.Studies.Sweep;

/// <param name="Label">The path's last word, or all of it where that would be ambiguous.</param>
internal sealed record SweepAxis(string Path, string Label, IReadOnlyList<ConfigNode> Values)
{
    public bool IsNumeric => Values.Count > 1 && Values.All(value => value.IsNumber);
}

/// <summary>The points of a sweep, numbered so that the last axis varies fastest.</summary>
internal sealed class SweepGrid
{
    private const int MostPoints = 1_000_000;

    /// <param name="over">For each path, its values.</param>
    public SweepGrid(Dictionary<string, ConfigNode> over, ConfigNode errorLocation)
    {
        Axes =
        [
            .. over.Select(axis => new SweepAxis(
                axis.Key,
                over.Keys.Count(path => LastWord(path) == LastWord(axis.Key)) > 1 ? axis.Key : LastWord(axis.Key),
                ValuesOf(axis.Value)
            )),
        ];
        double count = Axes.Aggregate(1.0, (product, axis) => product * axis.Values.Count);
        Count =
            count <= MostPoints
                ? (int)count
                : throw errorLocation.Error(
                    $"the grid has {count:N0} points, and at most {MostPoints:N0} are allowed. Use fewer values, or sample instead."
                );
    }

    public SweepAxis[] Axes { get; }

    public int Count { get; }

    public static string LastWord(string path) => path[(path.LastIndexOf('.') + 1)..];

    public static Cell CellOf(ConfigNode value) =>
        value.IsNumber ? value.Number
        : value.IsText ? (Cell)value.Text
        : value.ToString();

    /// <summary>The value of each axis at a point.</summary>
    public ConfigNode[] At(int point)
    {
        var values = new ConfigNode[Axes.Length];
        for (int axis = Axes.Length - 1; axis >= 0; axis--)
        {
            (point, int index) = Math.DivRem(point, Axes[axis].Values.Count);
            values[axis] = Axes[axis].Values[index];
        }

        return values;
    }

    public IEnumerable<KeyValuePair<string, ConfigNode>> OverridesAt(int point) =>
        Axes.Zip(At(point), (axis, value) => KeyValuePair.Create(axis.Path, value));

    /// <summary>Null for the one point of a grid without axes.</summary>
    public string? NameOf(int point) =>
        Axes.Length == 0
            ? null
            : string.Join('/', Axes.Zip(At(point), (axis, value) => $"{axis.Label}={CellOf(value)}"));

    /// <summary>The point that has an axis at its first value, and agrees with the given one on all others.</summary>
    public int FirstAlong(int axis, int point)
    {
        int stride = Axes[(axis + 1)..].Aggregate(1, (product, later) => product * later.Values.Count);
        return point - point / stride % Axes[axis].Values.Count * stride;
    }

    /// <summary>Points that between them have every value of every axis.</summary>
    public IEnumerable<int> CoveringPoints()
    {
        int stride = Count;
        return Axes.SelectMany(axis =>
                Enumerable.Repeat(stride /= axis.Values.Count, axis.Values.Count).Select((step, index) => step * index)
            )
            .Prepend(0)
            .Distinct();
    }

    private static IReadOnlyList<ConfigNode> ValuesOf(ConfigNode axis)
    {
        if (!axis.IsObject)
        {
            return axis.Items.Count > 0 ? axis.Items : throw axis.Error("the list is empty. Give at least one value.");
        }

        RangeKeys range = axis.Bind<RangeKeys>();
        // Rounded, so that 0.1 + 0.2 is named 0.3.
        return
        [
            .. Enumerable
                .Range(0, range.Count)
                .Select(i =>
                    ConfigNode.Of(
                        double.Parse(
                            $"{double.Lerp(range.From, range.To, i / (range.Count - 1.0)):G12}",
                            CultureInfo.InvariantCulture
                        ),
                        axis.Origin
                    )
                ),
        ];
    }
}
