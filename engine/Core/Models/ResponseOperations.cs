using CouplingEngine.Core.Numbers;

namespace CouplingEngine.Core.Models;

/// <summary>The first half of a response model: how far one input value is from that of a real run.</summary>
/// <param name="anchor">The value in that run.</param>
/// <param name="isLogarithmic">Whether the change is that of the value's logarithm.</param>
internal sealed class InputChange(int year, int input, int change, double anchor, bool isLogarithmic)
    : Operation(year, [input], [change])
{
    public void Execute<T>(Span<T> values)
        where T : struct, IReal<T>
    {
        T value = values[Reads[0]];
        values[Writes[0]] = isLogarithmic ? T.Log(value / anchor) : value - anchor;
    }
}

/// <summary>
/// The second half: one output value, as a curve in the weighted sum of the inputs' changes, through the real run.
/// </summary>
/// <param name="slopes">One for each of <paramref name="changes"/>.</param>
/// <param name="anchor">The value in the real run.</param>
/// <param name="sumAtAnchor">Where on the curve that run lies.</param>
internal sealed class OutputResponse(
    int year,
    int[] changes,
    double[] slopes,
    int output,
    double anchor,
    double curvature,
    double sumAtAnchor
) : Operation(year, changes, [output])
{
    private readonly double _curveAtAnchor = Curve<Float64>(sumAtAnchor, curvature).Value;

    /// <summary>
    /// The parabola d + c d²/2. A concave one levels off in place of turning back, since more emissions must not come
    /// to look like less warming.
    /// </summary>
    public static T Curve<T>(T sum, double curvature)
        where T : struct, IReal<T>
    {
        if (curvature == 0)
        {
            return sum;
        }

        T bend = 0.5 * curvature * sum;
        T parabola = sum * (1 + bend);
        return curvature > 0 ? parabola : T.Select(sum, ifPositive: sum / (1 - bend), otherwise: parabola);
    }

    public void Execute<T>(Span<T> values)
        where T : struct, IReal<T>
    {
        int[] changes = Reads;
        T sum = sumAtAnchor;
        for (int term = 0; term < slopes.Length; term++)
        {
            sum += slopes[term] * values[changes[term]];
        }

        values[Writes[0]] = anchor + (Curve(sum, curvature) - _curveAtAnchor);
    }
}
