using System.Globalization;

namespace CouplingEngine.Studies.Sweep;

/// <summary>A path of the config, and the values that a sweep gives it.</summary>
/// <param name="Label">The path's last word, or all of it where that would be ambiguous.</param>
internal sealed record SweepAxis(string Path, string Label, IReadOnlyList<ConfigNode> Values)
{
    public bool IsNumeric => Values.Count > 1 && Values.All(value => value.IsNumber);
}

/// <summary>The points of a sweep, numbered so that the last axis varies fastest.</summary>
internal sealed class SweepGrid
{
    private const int MaxPoints = 1_000_000;

    /// <param name="over">For each path, its values.</param>
    public SweepGrid(Dictionary<string, ConfigNode> over, ConfigNode errorLocation)
    {
        Axes = [.. over.Select(axis => new SweepAxis(axis.Key, LabelOf(axis.Key, over.Keys), ValuesOf(axis.Value)))];

        double count = Axes.Aggregate(1.0, (product, axis) => product * axis.Values.Count);
        if (count > MaxPoints)
        {
            throw errorLocation.Error(
                $"the grid has {count:N0} points, and at most {MaxPoints:N0} are allowed. "
                    + "Use fewer values, or sample instead."
            );
        }

        Count = (int)count;
    }

    public SweepAxis[] Axes { get; }

    public int Count { get; }

    public bool HasTwoNumericAxes => Axes.Length == 2 && Axes.All(axis => axis.IsNumeric);

    /// <summary>With its label, which may hold dots itself.</summary>
    public static string LastWord(string path) => path[(IndexedName.Parse(path).Name.LastIndexOf('.') + 1)..];

    public static Cell CellOf(ConfigNode value)
    {
        if (value.IsNumber)
        {
            return value.Number;
        }

        return value.IsText ? value.Text : value.ToString();
    }

    /// <summary>The value of each axis at a point.</summary>
    public ConfigNode[] At(int point) => [.. Axes.Select((axis, index) => axis.Values[PositionOn(index, point)])];

    public IEnumerable<KeyValuePair<string, ConfigNode>> OverridesAt(int point) =>
        Axes.Zip(At(point), (axis, value) => KeyValuePair.Create(axis.Path, value));

    /// <summary>Such as <c>sensitivity=3/preset=2007</c>; null for the one point of a grid without axes.</summary>
    public string? NameOf(int point)
    {
        if (Axes.Length == 0)
        {
            return null;
        }

        return string.Join('/', Axes.Zip(At(point), (axis, value) => $"{axis.Label}={CellOf(value)}"));
    }

    /// <summary>The point that has an axis at its first value, and agrees with the given one on all others.</summary>
    public int FirstAlong(int axis, int point) => point - PositionOn(axis, point) * StrideOf(axis);

    /// <summary>A few points that between them have every value of every axis.</summary>
    public IEnumerable<int> CoveringPoints()
    {
        var alongEachAxis =
            from axis in Enumerable.Range(0, Axes.Length)
            from position in Enumerable.Range(0, Axes[axis].Values.Count)
            select position * StrideOf(axis);
        return alongEachAxis.Prepend(0).Distinct();
    }

    private static string LabelOf(string path, IEnumerable<string> allPaths)
    {
        bool isAmbiguous = allPaths.Count(other => LastWord(other) == LastWord(path)) > 1;
        return isAmbiguous ? path : LastWord(path);
    }

    private static IReadOnlyList<ConfigNode> ValuesOf(ConfigNode axis)
    {
        if (axis.IsObject)
        {
            RangeKeys range = axis.Bind<RangeKeys>();
            return [.. Enumerable.Range(0, range.Count).Select(i => ConfigNode.Of(ValueOf(range, i), axis.Origin))];
        }

        if (axis.Items.Count == 0)
        {
            throw axis.Error("the list is empty. Give at least one value.");
        }

        return axis.Items;
    }

    /// <summary>Rounded to twelve digits, so that 0.1 + 0.2 is named 0.3.</summary>
    private static double ValueOf(RangeKeys range, int position)
    {
        double exact = double.Lerp(range.From, range.To, position / (range.Count - 1.0));
        return double.Parse($"{exact:G12}", CultureInfo.InvariantCulture);
    }

    /// <summary>How far apart the numbers of two points are that are neighbors on an axis.</summary>
    private int StrideOf(int axis) => Axes[(axis + 1)..].Aggregate(1, (product, later) => product * later.Values.Count);

    private int PositionOn(int axis, int point) => point / StrideOf(axis) % Axes[axis].Values.Count;
}
