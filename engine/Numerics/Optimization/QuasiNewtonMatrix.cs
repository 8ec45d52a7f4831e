namespace CouplingEngine.Numerics.Optimization;

/// <summary>
/// A limited-memory BFGS estimate of the Hessian, unrolled (Nocedal and Wright 2006, procedure 7.6). In the variables
/// Scale × x it is I + Σ gain gain' - Σ loss loss'.
/// </summary>
internal sealed class QuasiNewtonMatrix(int dimension)
{
    private const int Memory = 8;

    private readonly List<Secant> _secants = [];

    public double[] Scale { get; } = new double[dimension];

    public List<double[]> Gains { get; } = [];

    public List<double[]> Losses { get; } = [];

    public void Forget() => _secants.Clear();

    /// <summary>
    /// Steps are remembered in the scale of their time. So when a variable's curvature changes by orders of magnitude,
    /// what was learned about it changes along.
    /// </summary>
    public void Remember(double[] step, double[] gradientChange)
    {
        Secant secant = _secants.Count == Memory ? _secants[0] : new Secant(dimension);
        _secants.Remove(secant);
        _secants.Add(secant);
        for (int i = 0; i < dimension; i++)
        {
            secant.Step[i] = step[i] * Scale[i];
            secant.GradientChange[i] = gradientChange[i] / Scale[i];
        }
    }

    /// <summary>Applies the remembered steps to a diagonal matrix.</summary>
    public void Build(double[] diagonal)
    {
        for (int i = 0; i < dimension; i++)
        {
            Scale[i] = Math.Sqrt(diagonal[i]);
        }

        Gains.Clear();
        Losses.Clear();
        _secants.ForEach(Apply);
    }

    private void Apply(Secant secant)
    {
        const double LeastCurvatureShare = 0.2;
        double[] step = secant.Step,
            gain = secant.Gain,
            loss = secant.Loss;
        step.CopyTo(loss, 0);
        secant.GradientChange.CopyTo(gain, 0);
        for (int k = 0; k < Gains.Count; k++)
        {
            Vectors.AddScaled(loss, Vectors.Dot(Gains[k], step), Gains[k]);
            Vectors.AddScaled(loss, -Vectors.Dot(Losses[k], step), Losses[k]);
        }

        double expected = Vectors.Dot(step, loss),
            observed = Vectors.Dot(step, gain);
        if (!(expected > 1e-12 * Vectors.Dot(step, step)) || !double.IsFinite(observed))
        {
            return;
        }

        // Powell's (1978) damping keeps the matrix positive definite where the Lagrangian is not convex.
        double trust =
            observed >= LeastCurvatureShare * expected
                ? 1
                : (1 - LeastCurvatureShare) * expected / (expected - observed);
        double gainNorm = 1 / Math.Sqrt(trust * observed + (1 - trust) * expected),
            lossNorm = 1 / Math.Sqrt(expected);
        for (int i = 0; i < dimension; i++)
        {
            gain[i] = (trust * gain[i] + (1 - trust) * loss[i]) * gainNorm;
            loss[i] *= lossNorm;
        }

        Gains.Add(gain);
        Losses.Add(loss);
    }

    private sealed class Secant(int dimension)
    {
        public double[] Step { get; } = new double[dimension];

        public double[] GradientChange { get; } = new double[dimension];

        public double[] Gain { get; } = new double[dimension];

        public double[] Loss { get; } = new double[dimension];
    }
}
