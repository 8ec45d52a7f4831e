namespace CouplingEngine.Numerics.Optimization;

/// <summary>
/// The diagonal scaling of the variables: the Lagrangian's curvature along each, which discounting spreads over many
/// orders of magnitude. It keeps the estimate of a <see cref="CurvatureEstimator"/> until that is out of date.
/// </summary>
/// <param name="probeLength">How far the estimate moves each variable, as a share of its size.</param>
internal sealed class Scaling(CountingEvaluator evaluator, double probeLength)
{
    /// <summary>An estimate serves at most this many steps.</summary>
    private const int MaxAge = 20;

    /// <summary>An estimate is renewed when the sum of the multipliers has grown or shrunk by this factor.</summary>
    private const double MaxMultiplierRatio = 2;

    /// <summary>Leveling raises each variable's weight to at least this share of the largest.</summary>
    private const double MinLeveledShare = 0.01;

    private readonly Bounds _bounds = evaluator.Bounds;
    private readonly CurvatureEstimator _estimator = new(evaluator, probeLength);
    private double[] _pointOfEstimate = [];
    private double[] _multipliersOfEstimate = [];
    private int _age;

    /// <summary>Positive for every variable; empty until the first update.</summary>
    public double[] Curvature { get; private set; } = [];

    /// <summary>Estimates anew if the estimate is old, or if the point or the multipliers have changed much.</summary>
    public void Update(Iterate iterate, double[] multipliers)
    {
        _age++;
        bool hasExpired = Curvature.Length == 0 || _age >= MaxAge;
        if (hasExpired || HasMovedFar(iterate.Point) || HaveChangedMuch(multipliers))
        {
            Curvature = _estimator.Estimate(iterate, multipliers);
            _pointOfEstimate = iterate.Point;
            _multipliersOfEstimate = multipliers;
            _age = 0;
        }
    }

    /// <summary>
    /// Takes a curvature that is known from elsewhere as the estimate at a point without multipliers.
    /// </summary>
    public void Adopt(double[] curvature, double[] point)
    {
        Curvature = curvature;
        _pointOfEstimate = point;
        _multipliersOfEstimate = [];
        _age = 0;
    }

    /// <summary>Makes the next update estimate anew.</summary>
    public void Expire() => _age = MaxAge;

    /// <summary>The largest <see cref="Weight"/> of any variable.</summary>
    public double LargestWeight(double[] point)
    {
        double largest = 0;
        for (int i = 0; i < point.Length; i++)
        {
            largest = Math.Max(largest, Weight(point, i));
        }

        return largest;
    }

    /// <summary>
    /// The curvature with the smallest weights raised, for points such as an inflection, where the estimate misleads.
    /// </summary>
    public double[] LeveledCurvature(double[] point)
    {
        double minWeight = MinLeveledShare * LargestWeight(point);
        double[] leveled = (double[])Curvature.Clone();
        for (int i = 0; i < point.Length; i++)
        {
            double weight = Weight(point, i);
            if (weight > 0)
            {
                leveled[i] *= Math.Max(1, Math.Pow(minWeight / weight, 2));
            }
        }

        return leveled;
    }

    /// <summary>
    /// How much a variable matters: the square root of the change in the Lagrangian when it moves by its size.
    /// </summary>
    private double Weight(double[] point, int variable) =>
        Math.Sqrt(Curvature[variable]) * _bounds.Size(point, variable);

    /// <summary>Powers and logarithms change their curvature on the scale of the distance to the lower bound.</summary>
    private bool HasMovedFar(double[] point)
    {
        for (int i = 0; i < point.Length; i++)
        {
            double current = point[i];
            double previous = _pointOfEstimate[i];
            bool isAtUpperBound = current == _bounds.Upper[i];
            bool wasAtUpperBound = previous == _bounds.Upper[i];

            double size = _bounds.Size(point, i);
            double toLowerBound = Math.Min(current, previous) - _bounds.Lower[i];
            double allowedMove = Math.Min(size, toLowerBound) / 2 + probeLength * size;
            if (isAtUpperBound != wasAtUpperBound || Math.Abs(current - previous) > allowedMove)
            {
                return true;
            }
        }

        return false;
    }

    private bool HaveChangedMuch(double[] multipliers)
    {
        double currentSum = 0;
        double previousSum = 0;
        for (int j = 0; j < multipliers.Length; j++)
        {
            currentSum += multipliers[j];
            previousSum += _multipliersOfEstimate[j];
        }

        return currentSum > MaxMultiplierRatio * previousSum || previousSum > MaxMultiplierRatio * currentSum;
    }
}
