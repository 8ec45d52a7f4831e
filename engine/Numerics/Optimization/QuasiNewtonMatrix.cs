namespace CouplingEngine.Numerics.Optimization;

/// <summary>
/// A limited-memory BFGS estimate of the Hessian, unrolled (Nocedal and Wright 2006, procedure 7.6). In the variables
/// Scale × x it is B = I + Σ b bᵀ − Σ a aᵀ, with one positive term b and one negative term a for each step.
/// </summary>
internal sealed class QuasiNewtonMatrix(int dimension)
{
    /// <summary>How many steps are remembered.</summary>
    private const int MaxSecantPairs = 8;

    /// <summary>A step is skipped if the matrix has no more curvature along it than this.</summary>
    private const double MinCurvature = 1e-12;

    /// <summary>An update leaves at least this share of the curvature along its step (Powell 1978).</summary>
    private const double MinCurvatureShare = 0.2;

    /// <summary>The oldest comes first.</summary>
    private readonly List<SecantPair> _pairs = [];

    /// <summary>The square root of the diagonal from which the matrix was built.</summary>
    public double[] Scale { get; } = new double[dimension];

    public List<double[]> PositiveTerms { get; } = [];

    public List<double[]> NegativeTerms { get; } = [];

    public void ForgetSteps() => _pairs.Clear();

    /// <summary>
    /// Remembers a step in the scaled variables of the moment. So when a variable's curvature changes by orders of
    /// magnitude, what was learned about it changes along.
    /// </summary>
    public void RememberStep(double[] step, double[] gradientChange)
    {
        SecantPair pair = _pairs.Count == MaxSecantPairs ? TakeOldestPair() : new SecantPair(dimension);
        for (int i = 0; i < dimension; i++)
        {
            pair.Step[i] = step[i] * Scale[i];
            pair.GradientChange[i] = gradientChange[i] / Scale[i];
        }

        _pairs.Add(pair);
    }

    /// <summary>Starts from a diagonal matrix, and updates it with each remembered step.</summary>
    public void Build(double[] diagonal)
    {
        for (int i = 0; i < dimension; i++)
        {
            Scale[i] = Math.Sqrt(diagonal[i]);
        }

        PositiveTerms.Clear();
        NegativeTerms.Clear();
        foreach (SecantPair pair in _pairs)
        {
            Update(pair);
        }
    }

    /// <summary>
    /// Powell's (1978) damping, which keeps the matrix positive definite where the Lagrangian is not convex: the weight
    /// of the observed change of the gradient against the predicted one.
    /// </summary>
    private static double DampingWeight(double predictedCurvature, double observedCurvature)
    {
        if (observedCurvature >= MinCurvatureShare * predictedCurvature)
        {
            return 1;
        }

        return (1 - MinCurvatureShare) * predictedCurvature / (predictedCurvature - observedCurvature);
    }

    private SecantPair TakeOldestPair()
    {
        SecantPair oldest = _pairs[0];
        _pairs.RemoveAt(0);
        return oldest;
    }

    /// <summary>
    /// The BFGS update for a step s and a damped change of the gradient y: b = y/√(sᵀy), and a = Bs/√(sᵀBs).
    /// </summary>
    private void Update(SecantPair pair)
    {
        double[] step = pair.Step;
        double[] observedChange = pair.GradientChange;

        // Bs borrows the array of the negative term, which is then computed from it in place.
        double[] predictedChange = pair.NegativeTerm;
        Multiply(step, product: predictedChange);

        double predictedCurvature = Vectors.Dot(step, predictedChange);
        double observedCurvature = Vectors.Dot(step, observedChange);
        bool hasCurvature = predictedCurvature > MinCurvature * Vectors.Dot(step, step);
        if (!hasCurvature || !double.IsFinite(observedCurvature))
        {
            return;
        }

        double weight = DampingWeight(predictedCurvature, observedCurvature);
        double dampedCurvature = weight * observedCurvature + (1 - weight) * predictedCurvature;
        double positiveFactor = 1 / Math.Sqrt(dampedCurvature);
        double negativeFactor = 1 / Math.Sqrt(predictedCurvature);
        for (int i = 0; i < dimension; i++)
        {
            double dampedChange = weight * observedChange[i] + (1 - weight) * predictedChange[i];
            pair.PositiveTerm[i] = dampedChange * positiveFactor;
            pair.NegativeTerm[i] = predictedChange[i] * negativeFactor;
        }

        PositiveTerms.Add(pair.PositiveTerm);
        NegativeTerms.Add(pair.NegativeTerm);
    }

    /// <summary>Multiplies a vector by the matrix as far as it has been built.</summary>
    private void Multiply(double[] vector, double[] product)
    {
        vector.CopyTo(product, 0);
        for (int k = 0; k < PositiveTerms.Count; k++)
        {
            Vectors.AddScaled(product, Vectors.Dot(PositiveTerms[k], vector), PositiveTerms[k]);
            Vectors.AddScaled(product, -Vectors.Dot(NegativeTerms[k], vector), NegativeTerms[k]);
        }
    }

    /// <summary>A step and the change of the gradient over it, with room for the two terms that they give.</summary>
    private sealed class SecantPair(int dimension)
    {
        public double[] Step { get; } = new double[dimension];

        public double[] GradientChange { get; } = new double[dimension];

        public double[] PositiveTerm { get; } = new double[dimension];

        public double[] NegativeTerm { get; } = new double[dimension];
    }
}
