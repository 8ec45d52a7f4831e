namespace CouplingEngine.Numerics.Optimization;

/// <summary>
/// The Lagrangian's curvature along each variable, which discounting spreads over many orders of magnitude. A few probes each
/// move every third variable. What the other probes do to a variable's slope is added in part, as in a row sum of the Hessian,
/// so that the estimate cannot cancel to nothing and strongly coupled variables do not overshoot.
/// </summary>
internal sealed class Scaling(CountingEvaluator evaluator, double probeLength)
{
    private const int Probes = 3;
    private const int MaxAge = 20;
    private const double CrossWeight = 0.3;

    private double[] _point = [],
        _multipliers = [];
    private int _age;

    public double[] Curvature { get; private set; } = [];

    /// <summary>Estimates anew if the estimate is old, or if the point or the multipliers have changed much since.</summary>
    public void Update(Iterate at, double[] multipliers)
    {
        if (Curvature.Length == 0 || ++_age >= MaxAge || HasMoved(at.Point) || HaveChanged(multipliers))
        {
            (Curvature, _point, _multipliers, _age) = (Estimate(at, multipliers), at.Point, multipliers, 0);
        }
    }

    public void Expire() => _age = MaxAge;

    /// <summary>How much a variable matters: the root of the change in the Lagrangian that moving it by its size makes.</summary>
    public double Weight(double[] point, int i) => Math.Sqrt(Curvature[i]) * evaluator.Size(point, i);

    public double LargestWeight(double[] point)
    {
        double largest = 0;
        for (int i = 0; i < point.Length; i++)
        {
            largest = Math.Max(largest, Weight(point, i));
        }

        return largest;
    }

    /// <summary>The curvature with the lightest variables made heavier, for points such as an inflection, where it misleads.</summary>
    public double[] Leveled(double[] point)
    {
        double least = 0.01 * LargestWeight(point);
        double[] leveled = (double[])Curvature.Clone();
        for (int i = 0; i < point.Length; i++)
        {
            leveled[i] *= Weight(point, i) > 0 ? Math.Max(1, Math.Pow(least / Weight(point, i), 2)) : 1;
        }

        return leveled;
    }

    /// <summary>Powers and logarithms change their curvature on the scale of the distance to a bound.</summary>
    private bool HasMoved(double[] point)
    {
        for (int i = 0; i < point.Length; i++)
        {
            double size = evaluator.Size(point, i),
                clearance = Math.Min(size, Math.Min(point[i], _point[i]) - evaluator.Lower[i]);
            bool met = (point[i] == evaluator.Upper[i]) != (_point[i] == evaluator.Upper[i]);
            if (met || Math.Abs(point[i] - _point[i]) > clearance / 2 + probeLength * size)
            {
                return true;
            }
        }

        return false;
    }

    private bool HaveChanged(double[] multipliers)
    {
        double now = 0,
            then = 0;
        for (int j = 0; j < multipliers.Length; j++)
        {
            now += multipliers[j];
            then += _multipliers[j];
        }

        return now > 2 * then || then > 2 * now;
    }

    private double[] Estimate(Iterate at, double[] multipliers)
    {
        double[] point = at.Point,
            gradient = evaluator.LagrangianGradient(at, multipliers),
            curvature = new double[point.Length];
        bool[] held = new bool[point.Length];
        for (int i = 0; i < point.Length; i++)
        {
            held[i] =
                point[i] == (gradient[i] > 0 ? evaluator.Lower[i] : evaluator.Upper[i])
                || evaluator.Size(point, i) == 0;
        }

        // Variables pressed against a bound get the last probe to themselves: their pull on the others does not count while they stay.
        for (int probe = 0; probe <= Probes; probe++)
        {
            bool ofHeld = probe == Probes;
            double[] moved = (double[])point.Clone();
            for (int i = ofHeld ? 0 : probe; i < point.Length; i += ofHeld ? 1 : Probes)
            {
                // Alternating signs cancel the weak pull of the many distant variables.
                double step =
                    held[i] != ofHeld ? 0 : (i / Probes % 2 == 0 ? 1 : -1) * probeLength * evaluator.Size(point, i);
                moved[i] += point[i] + step < evaluator.Lower[i] || point[i] + step > evaluator.Upper[i] ? -step : step;
            }

            if (moved.AsSpan().SequenceEqual(point) || evaluator.Evaluate(moved) is not { IsFinite: true } nearby)
            {
                continue;
            }

            double[] changed = evaluator.Sweep(nearby, 1, multipliers);
            for (int i = 0; i < point.Length; i++)
            {
                double change = Math.Abs(changed[i] - gradient[i]) / (probeLength * evaluator.Size(point, i));
                curvature[i] +=
                    held[i] == ofHeld && double.IsFinite(change)
                        ? change * (ofHeld || i % Probes == probe ? 1 : CrossWeight)
                        : 0;
            }
        }

        FillGaps(curvature, at, gradient);
        return curvature;
    }

    /// <summary>Where the Lagrangian is linear, its slope sets the scale; where it is constant, the weakest other variable does.</summary>
    private void FillGaps(double[] curvature, Iterate at, double[] gradient)
    {
        const double Negligible = 1e-150;
        double weakest = double.PositiveInfinity;
        for (int i = 0; i < curvature.Length; i++)
        {
            double size = evaluator.Size(at.Point, i);
            double floor = (0.1 * Math.Abs(gradient[i]) + 1e-3 * Math.Abs(evaluator.Gradient(at)[i])) / size;
            curvature[i] = size > 0 ? Math.Max(curvature[i], floor) : 1;
            if (size > 0 && curvature[i] > Negligible)
            {
                weakest = Math.Min(weakest, curvature[i] * size * size);
            }
        }

        for (int i = 0; i < curvature.Length; i++)
        {
            if (curvature[i] <= Negligible)
            {
                double size = evaluator.Size(at.Point, i);
                curvature[i] = (double.IsFinite(weakest) ? weakest : 1) / (size * size);
            }
        }
    }
}
