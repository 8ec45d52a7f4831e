using System.Numerics.Tensors;

namespace CouplingEngine.Numerics.CuttingPlanes;

/// <summary>
/// Where the optimum can still be, given a box and some cuts. Its coordinates are u, the box scaled to [-1, 1], and, once a
/// feasible point is known, the height z = (f - offset)/scale.
/// </summary>
internal sealed class LocalizationSet
{
    private readonly AccpmOptions _options;
    private readonly double _offset,
        _scale = 1;
    private readonly double[] _middle;
    private readonly List<HalfSpace> _faces;
    private readonly HalfSpace? _ceiling;
    private readonly Dictionary<Cut, HalfSpace> _rows = [];
    private double[] _center;

    public LocalizationSet(Box box, QueriedPoint? best, AccpmOptions options)
    {
        Box = box;
        _options = options;
        _middle = box.Middle;
        _center = new double[box.Dimension + (best is null ? 0 : 1)];
        _faces = Faces(_center.Length);
        if (best is not null)
        {
            double slope = Length(box.ToUnitSlope(best.Answer.Objective!.Gradient));
            (_offset, _scale) = (best.Value, slope > 0 ? slope : 1);
            _ceiling = new HalfSpace([.. new double[box.Dimension], 1], 0);
        }
    }

    public Box Box { get; }

    public bool HasCeiling => _ceiling is not null;

    /// <summary>The weighted proximal analytic center, or null if it cannot be found. It starts from the previous one.</summary>
    public double[]? Center(IReadOnlyList<Cut> cuts, double[] anchor, QueriedPoint? best)
    {
        List<HalfSpace> rows = [.. _faces];
        foreach (Cut cut in cuts.Where(cut => HasCeiling || !cut.IsObjective))
        {
            if (!_rows.TryGetValue(cut, out HalfSpace? row))
            {
                _rows[cut] = row = RowOf(cut, _center.Length);
            }

            row.Limit = LimitOf(cut);
            rows.Add(row);
        }

        if (_ceiling is not null)
        {
            _ceiling.Limit = (best!.Value - _offset) / _scale;
            _ceiling.Weight = _options.EpigraphWeight ?? cuts.Count;
            rows.Add(_ceiling);
        }

        var polyhedron = new Polyhedron(rows, _center);
        if (!polyhedron.TryCenter(_options.ProximalWeight, Box.ToUnit(anchor)))
        {
            rows.ForEach(row => row.Slack = 0);
            return null;
        }

        _center = polyhedron.Point;
        return Box.ToPoint(_center);
    }

    /// <summary>The duals of the last center, as weights for <see cref="Bound"/>.</summary>
    public double[] CenterWeights(IReadOnlyList<Cut> cuts) =>
        [.. cuts.Select(cut => _rows.TryGetValue(cut, out HalfSpace? row) && row.Slack > 0 ? row.Dual / Unit(cut) : 0)];

    /// <summary>The weights that give the tightest <see cref="Bound"/>: the duals of the linear program "minimize z".</summary>
    public double[] TightestWeights(IReadOnlyList<Cut> cuts, double[] interior, double tolerance)
    {
        List<HalfSpace> rows = [.. cuts.Select(cut => RowOf(cut, Box.Dimension + 1))];
        double[] start = [.. Box.ToUnit(interior), 0];
        start[^1] = 1 - rows.Where((_, k) => cuts[k].IsObjective).Min(row => row.SlackAt(start));
        new Polyhedron([.. rows, .. Faces(start.Length)], start).MinimizeLast(tolerance / _scale);
        return [.. rows.Select((row, k) => row.Dual / Unit(cuts[k]))];
    }

    /// <summary>The same duals from a vertex. They are exact to rounding, but rest on as few cuts as possible.</summary>
    public double[] VertexWeights(IReadOnlyList<Cut> cuts, double tolerance)
    {
        List<HalfSpace> rows = [.. cuts.Select(cut => RowOf(cut, Box.Dimension + 1))];
        List<HalfSpace> faces = Faces(Box.Dimension + 1);

        // One objective cut alone is least at the corner that lies downhill.
        HalfSpace tangent = rows.Where((_, k) => cuts[k].IsObjective).Last();
        IEnumerable<HalfSpace> corner = Enumerable
            .Range(0, Box.Dimension)
            .Select(i => faces[2 * i + (tangent.Normal[i] > 0 ? 1 : 0)]);
        new DualSimplex([.. rows, .. faces], [.. corner, tangent]).MinimizeLast(tolerance / _scale);
        return [.. rows.Select((row, k) => row.Dual / Unit(cuts[k]))];
    }

    /// <summary>
    /// The least value in the box of a weighted sum of cuts, each lowered by <paramref name="shift"/>. If the cuts are valid,
    /// this bounds the objective for any nonnegative weights, so it does not depend on how well they were computed.
    /// </summary>
    public double Bound(IReadOnlyList<Cut> cuts, double[] weights, Func<Cut, double> shift)
    {
        double total = 0,
            atMiddle = 0;
        double[] gradient = new double[_middle.Length];
        foreach ((Cut cut, double weight) in cuts.Zip(weights))
        {
            total += cut.IsObjective ? weight : 0;
            atMiddle += weight * (cut.Tangent(_middle) - shift(cut) - (cut.IsObjective ? _offset : 0));
            TensorPrimitives.MultiplyAdd<double>(cut.Gradient, weight, gradient, gradient);
        }

        double bound = _offset + (atMiddle - Box.ToUnitSlope(gradient).Sum(Math.Abs)) / total;
        return double.IsFinite(bound) ? bound : double.NegativeInfinity;
    }

    /// <summary>
    /// Solves the elastic program "minimize t, with each feasibility cut relaxed by t". Returns a point strictly inside all
    /// of them, or else the cuts that conflict.
    /// </summary>
    public (double[]? Interior, List<Cut> Conflict) Relax(IReadOnlyList<Cut> cuts)
    {
        List<Cut> limits = [.. cuts.Where(cut => !cut.IsObjective)];
        if (limits.Count == 0)
        {
            return (_middle, []);
        }

        List<HalfSpace> rows = [.. limits.Select(cut => RowOf(cut, Box.Dimension + 1))];
        rows.ForEach(row => row.Normal[^1] = -1);
        var program = new Polyhedron(
            [.. rows, .. Faces(Box.Dimension + 1)],
            [.. new double[Box.Dimension], 1 - rows.Min(row => row.Limit)]
        );
        program.MinimizeLast(1e-10);
        if (program.Point[^1] < 0)
        {
            return (Box.ToPoint(program.Point), []);
        }

        double largest = rows.Max(row => row.Dual);
        return (null, [.. limits.Where((_, k) => rows[k].Dual >= 1e-4 * largest)]);
    }

    /// <summary>Makes the next centering start afresh from a point.</summary>
    public void StartFrom(double[] point) => Box.ToUnit(point).CopyTo(_center, 0);

    private static double Length(double[] vector) => TensorPrimitives.Norm<double>(vector);

    /// <summary>What a cut is divided by to become a row: feasibility cuts get a unit normal.</summary>
    private double Unit(Cut cut) => cut.IsObjective ? _scale : Length(Box.ToUnitSlope(cut.Gradient));

    private double LimitOf(Cut cut) => ((cut.IsObjective ? _offset : 0) + cut.Shift - cut.Tangent(_middle)) / Unit(cut);

    private HalfSpace RowOf(Cut cut, int width)
    {
        double[] normal = new double[width];
        TensorPrimitives.Divide<double>(Box.ToUnitSlope(cut.Gradient), Unit(cut), normal);
        if (cut.IsObjective)
        {
            normal[^1] = -1;
        }

        return new HalfSpace(normal, LimitOf(cut));
    }

    private List<HalfSpace> Faces(int width) =>
        [
            .. Enumerable
                .Range(0, 2 * Box.Dimension)
                .Select(k =>
                {
                    double[] normal = new double[width];
                    normal[k / 2] = k % 2 == 0 ? 1 : -1;
                    return new HalfSpace(normal, 1);
                }),
        ];
}
