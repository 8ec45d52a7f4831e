namespace CouplingEngine.Numerics.Responses;

/// <summary>Tells the noise in a path from its smooth course, by differences of high order (Hamming 1971).</summary>
internal static class Roughness
{
    /// <summary>The weights of a fourth difference.</summary>
    private static readonly double[] Weights = [1, -4, 6, -4, 1];

    /// <summary>The median of the absolute value of a normal variable, in standard deviations.</summary>
    private const double MedianAbsoluteNormal = 0.6745;

    /// <summary>
    /// The standard deviation of white noise that would be as rough; zero for a path of under five values. It rests on
    /// a median, so that a few kinks or jumps do not count.
    /// </summary>
    public static double NoiseOf(ReadOnlySpan<double> path)
    {
        if (path.Length < Weights.Length)
        {
            return 0;
        }

        double[] differences = new double[path.Length - Weights.Length + 1];
        for (int first = 0; first < differences.Length; first++)
        {
            double difference = 0;
            for (int offset = 0; offset < Weights.Length; offset++)
            {
                difference += Weights[offset] * path[first + offset];
            }

            differences[first] = Math.Abs(difference);
        }

        Array.Sort(differences);
        double median = differences[differences.Length / 2];
        double amplification = Math.Sqrt(Weights.Sum(weight => weight * weight));
        return median / (MedianAbsoluteNormal * amplification);
    }

    /// <summary>By how much the change from the value before to this one departs from the changes around it.</summary>
    public static double Departure(ReadOnlySpan<double> path, int index)
    {
        double[] around = ChangesAround(path, index);
        return around.Length == 0 ? 0 : path[index] - path[index - 1] - around.Average();
    }

    /// <summary>
    /// The <see cref="Departure"/> where it is several times as large as those changes, and else zero.
    /// </summary>
    public static double JumpAt(ReadOnlySpan<double> path, int index)
    {
        const double StandsOut = 5;

        double departure = Departure(path, index);
        double background = ChangesAround(path, index).Select(Math.Abs).Append(0).Max();
        return Math.Abs(departure) > StandsOut * background ? departure : 0;
    }

    /// <summary>The nearest changes are left out, since a spike is two jumps in a row.</summary>
    private static double[] ChangesAround(ReadOnlySpan<double> path, int index)
    {
        double?[] changes = [ChangeAt(path, index - 2), ChangeAt(path, index + 2)];
        return [.. changes.OfType<double>()];
    }

    private static double? ChangeAt(ReadOnlySpan<double> path, int index) =>
        index >= 1 && index < path.Length ? path[index] - path[index - 1] : null;
}
