using CouplingEngine.Numerics.Optimization;

namespace CouplingEngine.Numerics.Equilibria;

/// <summary>
/// Speeds up a fixed-point iteration x ← G(x) (Anderson 1965; Walker and Ni 2011). The next point is the combination of
/// the latest images G(x) whose residuals G(x) − x cancel best, which is a quasi-Newton step without a matrix.
/// </summary>
internal sealed class AndersonMixing
{
    /// <summary>How many steps are remembered.</summary>
    private const int Depth = 10;

    /// <summary>A step is passed over if less than this share of it is not explained by later ones.</summary>
    private const double MinNewShare = 1e-3;

    /// <summary>The differences between successive evaluations, the latest first.</summary>
    private readonly List<Evaluation> _differences = [];

    private Evaluation? _last;

    public void Forget()
    {
        _differences.Clear();
        _last = null;
    }

    /// <summary>The next point to evaluate.</summary>
    /// <param name="residual">G(x) − x, with each variable in the weight that it is to have.</param>
    public double[] Mix(double[] image, double[] residual)
    {
        Remember(new Evaluation(image, residual));

        double[] mixed = [.. image];
        foreach (Evaluation direction in OrthonormalDifferences())
        {
            Vectors.AddScaled(mixed, -Vectors.Dot(direction.Residual, residual), direction.Image);
        }

        return mixed;
    }

    private void Remember(Evaluation latest)
    {
        if (_last is not null)
        {
            double[] image = Vectors.Difference(latest.Image, _last.Image);
            _differences.Insert(0, new Evaluation(image, Vectors.Difference(latest.Residual, _last.Residual)));
        }

        if (_differences.Count > Depth)
        {
            _differences.RemoveAt(Depth);
        }

        _last = latest;
    }

    /// <summary>Gram-Schmidt on the residuals, with the same combinations of the images.</summary>
    private List<Evaluation> OrthonormalDifferences()
    {
        List<Evaluation> basis = [];
        foreach (Evaluation difference in _differences)
        {
            double[] image = [.. difference.Image];
            double[] residual = [.. difference.Residual];
            foreach (Evaluation later in basis)
            {
                double overlap = Vectors.Dot(later.Residual, residual);
                Vectors.AddScaled(residual, -overlap, later.Residual);
                Vectors.AddScaled(image, -overlap, later.Image);
            }

            double length = LengthOf(residual);
            if (length > MinNewShare * LengthOf(difference.Residual))
            {
                basis.Add(new Evaluation(Divided(image, length), Divided(residual, length)));
            }
        }

        return basis;
    }

    private static double LengthOf(double[] vector) => Math.Sqrt(Vectors.Dot(vector, vector));

    private static double[] Divided(double[] vector, double divisor)
    {
        double[] quotient = new double[vector.Length];
        Vectors.AddScaled(quotient, 1 / divisor, vector);
        return quotient;
    }

    private sealed record Evaluation(double[] Image, double[] Residual);
}
