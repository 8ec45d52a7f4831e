namespace CouplingEngine.Numerics.Responses;

/// <summary>
/// The derivatives of an output path with respect to every value of an input path, from a few measured pulses. They are
/// interpolated at equal lag by cubics, which suits a smooth system whose response changes slowly with time.
/// </summary>
/// <remarks>
/// A pulse is a change of one value alone. Its response is held as that of a step of no width in its year. It may begin
/// before the pulse, in a system that looks ahead.
/// </remarks>
internal sealed class PulseKernel(IEnumerable<StepResponse> measured)
{
    public const int NodesOfCubic = 4;

    private readonly ResponseKernel _responses = new(measured);

    /// <summary>The derivative of the output in <paramref name="year"/> by the input in another.</summary>
    public double Slope(double inputYear, double year)
    {
        double lag = year - inputYear;
        IReadOnlyList<StepResponse> pulses = _responses.Measured;

        // An early pulse cannot show what happens long before a pulse.
        int first = 0;
        while (first < pulses.Count && lag < Math.Min(pulses[first].ShortestLag, 0))
        {
            first++;
        }

        if (first == pulses.Count)
        {
            return 0;
        }

        double nearestYear = Math.Clamp(inputYear, YearOf(first), YearOf(pulses.Count - 1));
        return Interpolate(nearestYear, lag, first);
    }

    private double YearOf(int pulse) => _responses.Measured[pulse].Step.Middle;

    /// <summary>Lagrange's polynomial through two pulses on either side of a year, as far as there are any.</summary>
    private double Interpolate(double inputYear, double lag, int firstUsable)
    {
        int pulseCount = _responses.Measured.Count;
        int next = firstUsable;
        while (next < pulseCount - 1 && YearOf(next) < inputYear)
        {
            next++;
        }

        int nodes = Math.Min(NodesOfCubic, pulseCount - firstUsable);
        int firstNode = Math.Clamp(next - NodesOfCubic / 2, firstUsable, pulseCount - nodes);

        double sum = 0;
        for (int node = firstNode; node < firstNode + nodes; node++)
        {
            double weight = 1;
            for (int other = firstNode; other < firstNode + nodes; other++)
            {
                if (other != node)
                {
                    weight *= (inputYear - YearOf(other)) / (YearOf(node) - YearOf(other));
                }
            }

            sum += weight * _responses.ExtendedResponse(node, lag);
        }

        return sum;
    }
}
