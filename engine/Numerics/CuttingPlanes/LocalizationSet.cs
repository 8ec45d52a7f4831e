using System.Numerics.Tensors;

namespace CouplingEngine.Numerics.CuttingPlanes;

/// <summary>Either a point strictly inside all feasibility cuts or, if there is none, the cuts that conflict.</summary>
internal sealed record ElasticSolution(double[]? Interior, List<Cut> ConflictingCuts);

/// <summary>
/// The polyhedron in which the optimum can still be (Goffin, Haurie and Vial 1992). Its coordinates are u, the box
/// scaled to [-1, 1], and, once a feasible point is known, the height z = (objective − offset)/scale. Its rows are the
/// faces of the box, the cuts, and the ceiling that the best value puts on z.
/// </summary>
internal sealed class LocalizationSet
{
    /// <summary>The duality gap at which the elastic program counts as solved, in unit coordinates.</summary>
    private const double ElasticTolerance = 1e-10;

    /// <summary>A cut takes part in a conflict if its dual is at least this share of the largest.</summary>
    private const double ConflictDualShare = 1e-4;

    /// <summary>A linear program starts this far above its highest row, and so strictly inside.</summary>
    private const double StartingSlack = 1;

    private readonly Box _box;
    private readonly AccpmOptions _options;
    private readonly double[] _middle;
    private readonly double _objectiveOffset;
    private readonly double _objectiveScale = 1;

    // These rows keep their slacks and duals from one centering to the next, as its warm start.
    private readonly List<HalfSpace> _faces;
    private readonly Dictionary<Cut, HalfSpace> _cutRows = [];
    private readonly HalfSpace? _ceiling;

    private double[] _center;

    /// <param name="best">
    /// The best feasible point, if there is one. Its value is the offset of z, and its slope the scale.
    /// </param>
    public LocalizationSet(Box box, QueriedPoint? best, AccpmOptions options)
    {
        _box = box;
        _options = options;
        _middle = box.Middle;
        _center = new double[best is null ? box.Dimension : DimensionWithHeight];
        _faces = CreateFaces(_center.Length);
        if (best is not null)
        {
            double steepness = SteepnessOf(best.Answer.Objective!.Gradient);
            _objectiveOffset = best.Value;
            _objectiveScale = steepness > 0 ? steepness : 1;
            _ceiling = new HalfSpace(normal: [.. new double[box.Dimension], 1], rightHandSide: 0);
        }
    }

    public bool HasCeiling => _ceiling is not null;

    private int DimensionWithHeight => _box.Dimension + 1;

    /// <summary>
    /// The weighted proximal analytic center, or null if it cannot be found. The search starts from the previous one.
    /// </summary>
    /// <param name="anchor">The point toward which the center is pulled.</param>
    public double[]? FindCenter(IReadOnlyList<Cut> cuts, double[] anchor, QueriedPoint? best)
    {
        List<HalfSpace> rows = UpdateCenteringRows(cuts, best);
        var polyhedron = new Polyhedron(rows, start: _center);
        if (!polyhedron.TryCenter(new ProximalTerm(_options.ProximalWeight, _box.ToUnit(anchor))))
        {
            // What a failed search leaves is no use as a warm start.
            rows.ForEach(row => row.Slack = 0);
            return null;
        }

        _center = polyhedron.Point;
        return _box.FromUnit(_center);
    }

    public void StartCenteringFrom(double[] point) => _box.ToUnit(point).CopyTo(_center, index: 0);

    /// <summary>The duals of the last center, as weights for <see cref="LowerBound"/>.</summary>
    public double[] CenterWeights(IReadOnlyList<Cut> cuts) => [.. cuts.Select(CenterWeight)];

    /// <summary>
    /// The weights that give the tightest <see cref="LowerBound"/>: the duals of the linear program "minimize z", by an
    /// interior point method.
    /// </summary>
    /// <param name="interior">A point strictly inside the box and the feasibility cuts.</param>
    /// <param name="tolerance">In the objective's unit.</param>
    public double[] InteriorPointWeights(IReadOnlyList<Cut> cuts, double[] interior, double tolerance)
    {
        List<HalfSpace> rows = CreateRowsWithHeight(cuts);
        double[] start = [.. _box.ToUnit(interior), 0];
        double leastSlack = ObjectiveRows(cuts, rows).Min(row => row.SlackAt(start));
        start[^1] = StartingSlack - leastSlack;

        var program = new Polyhedron([.. rows, .. CreateFaces(DimensionWithHeight)], start);
        program.MinimizeLastCoordinate(tolerance / _objectiveScale);
        return WeightsFromDuals(cuts, rows);
    }

    /// <summary>
    /// The duals of the same program at a vertex. They are exact to rounding, but rest on as few cuts as possible.
    /// </summary>
    /// <param name="tolerance">In the objective's unit.</param>
    public double[] VertexWeights(IReadOnlyList<Cut> cuts, double tolerance)
    {
        List<HalfSpace> rows = CreateRowsWithHeight(cuts);
        List<HalfSpace> faces = CreateFaces(DimensionWithHeight);

        // One objective cut alone is least at the corner that lies downhill, which gives the first basis.
        HalfSpace objectiveRow = ObjectiveRows(cuts, rows).Last();
        IEnumerable<HalfSpace> downhillCorner = Enumerable.Range(0, _box.Dimension).Select(DownhillFace);

        var program = new DualSimplex([.. rows, .. faces], basis: [.. downhillCorner, objectiveRow]);
        program.MinimizeLastCoordinate(tolerance / _objectiveScale);
        return WeightsFromDuals(cuts, rows);

        HalfSpace DownhillFace(int coordinate)
        {
            HalfSpace upperFace = faces[2 * coordinate];
            HalfSpace lowerFace = faces[2 * coordinate + 1];
            return objectiveRow.Normal[coordinate] > 0 ? lowerFace : upperFace;
        }
    }

    /// <summary>
    /// The least value in the box of a weighted sum of cuts. If the cuts are valid, this bounds the objective for any
    /// nonnegative weights, so it does not depend on how well they were computed.
    /// </summary>
    /// <param name="shiftOf">How far to lower each cut.</param>
    public double LowerBound(IReadOnlyList<Cut> cuts, double[] weights, Func<Cut, double> shiftOf)
    {
        double objectiveWeight = 0;
        double sumAtMiddle = 0;
        double[] sumGradient = new double[_middle.Length];
        foreach ((Cut cut, double weight) in cuts.Zip(weights))
        {
            if (cut.IsObjective)
            {
                objectiveWeight += weight;
            }

            sumAtMiddle += weight * (cut.TangentAt(_middle) - shiftOf(cut) - OffsetOf(cut));
            TensorPrimitives.MultiplyAdd<double>(cut.Gradient, weight, addend: sumGradient, destination: sumGradient);
        }

        double dropToLowestCorner = _box.ToUnitGradient(sumGradient).Sum(Math.Abs);
        double bound = _objectiveOffset + (sumAtMiddle - dropToLowestCorner) / objectiveWeight;
        return double.IsFinite(bound) ? bound : double.NegativeInfinity;
    }

    /// <summary>Solves the elastic program "minimize t, with each feasibility cut relaxed by t".</summary>
    public ElasticSolution SolveElasticProgram(IReadOnlyList<Cut> cuts)
    {
        List<Cut> feasibilityCuts = [.. cuts.Where(cut => !cut.IsObjective)];
        if (feasibilityCuts.Count == 0)
        {
            return new ElasticSolution(Interior: _middle, ConflictingCuts: []);
        }

        // The relaxation t takes the place of the height.
        List<HalfSpace> rows = CreateRowsWithHeight(feasibilityCuts);
        rows.ForEach(row => row.Normal[^1] = -1);
        double firstRelaxation = StartingSlack - rows.Min(row => row.RightHandSide);
        double[] start = [.. new double[_box.Dimension], firstRelaxation];

        var program = new Polyhedron([.. rows, .. CreateFaces(DimensionWithHeight)], start);
        program.MinimizeLastCoordinate(ElasticTolerance);
        double leastRelaxation = program.Point[^1];
        if (leastRelaxation < 0)
        {
            return new ElasticSolution(Interior: _box.FromUnit(program.Point), ConflictingCuts: []);
        }

        double minDual = ConflictDualShare * rows.Max(row => row.Dual);
        List<Cut> conflicting = [.. feasibilityCuts.Where((_, k) => rows[k].Dual >= minDual)];
        return new ElasticSolution(Interior: null, conflicting);
    }

    private static IEnumerable<HalfSpace> ObjectiveRows(IReadOnlyList<Cut> cuts, List<HalfSpace> rows) =>
        rows.Where((_, k) => cuts[k].IsObjective);

    /// <summary>Brings the rows up to date with new cuts, shifted cuts and the best value, and returns them.</summary>
    private List<HalfSpace> UpdateCenteringRows(IReadOnlyList<Cut> cuts, QueriedPoint? best)
    {
        List<HalfSpace> rows = [.. _faces];
        foreach (Cut cut in cuts.Where(cut => HasCeiling || !cut.IsObjective))
        {
            if (!_cutRows.TryGetValue(cut, out HalfSpace? row))
            {
                row = CreateRow(cut, _center.Length);
                _cutRows[cut] = row;
            }

            row.RightHandSide = RightHandSideOf(cut);
            rows.Add(row);
        }

        if (_ceiling is not null)
        {
            _ceiling.RightHandSide = (best!.Value - _objectiveOffset) / _objectiveScale;
            _ceiling.Weight = _options.EpigraphWeight ?? cuts.Count;
            rows.Add(_ceiling);
        }

        return rows;
    }

    private double CenterWeight(Cut cut)
    {
        HalfSpace? row = _cutRows.GetValueOrDefault(cut);
        return row is not null && row.Slack > 0 ? row.Dual / ScaleOf(cut) : 0;
    }

    private double[] WeightsFromDuals(IReadOnlyList<Cut> cuts, List<HalfSpace> rows) =>
        [.. rows.Select((row, k) => row.Dual / ScaleOf(cuts[k]))];

    /// <summary>The length of a gradient in unit coordinates.</summary>
    private double SteepnessOf(double[] gradient) => TensorPrimitives.Norm<double>(_box.ToUnitGradient(gradient));

    /// <summary>What a cut is divided by to become a row. A feasibility cut gets a normal of length 1.</summary>
    private double ScaleOf(Cut cut) => cut.IsObjective ? _objectiveScale : SteepnessOf(cut.Gradient);

    private double OffsetOf(Cut cut) => cut.IsObjective ? _objectiveOffset : 0;

    private double RightHandSideOf(Cut cut) => (OffsetOf(cut) + cut.Shift - cut.TangentAt(_middle)) / ScaleOf(cut);

    private List<HalfSpace> CreateRowsWithHeight(IEnumerable<Cut> cuts) =>
        [.. cuts.Select(cut => CreateRow(cut, DimensionWithHeight))];

    private HalfSpace CreateRow(Cut cut, int dimension)
    {
        double[] normal = new double[dimension];
        TensorPrimitives.Divide<double>(_box.ToUnitGradient(cut.Gradient), ScaleOf(cut), destination: normal);
        if (cut.IsObjective)
        {
            normal[^1] = -1;
        }

        return new HalfSpace(normal, RightHandSideOf(cut));
    }

    /// <summary>For each unit coordinate, the row of its upper face and then that of its lower face.</summary>
    private List<HalfSpace> CreateFaces(int dimension)
    {
        List<HalfSpace> faces = [];
        for (int coordinate = 0; coordinate < _box.Dimension; coordinate++)
        {
            faces.Add(CreateFace(coordinate, direction: 1));
            faces.Add(CreateFace(coordinate, direction: -1));
        }

        return faces;

        HalfSpace CreateFace(int coordinate, int direction)
        {
            double[] normal = new double[dimension];
            normal[coordinate] = direction;
            return new HalfSpace(normal, rightHandSide: 1);
        }
    }
}
