namespace CouplingEngine.Benchmarks;

/// <summary>Every class that implements this is found and run.</summary>
internal interface IBenchmark
{
    IEnumerable<Figure> Measure();
}

/// <summary>One row of the table: a measurement, and a baseline in the same unit from the same run.</summary>
/// <param name="Unit">Times are given in <c>s</c>, and shown with a fitting prefix.</param>
internal sealed record Figure(
    string What,
    double Value,
    string Unit,
    string Baseline = "",
    double? BaselineValue = null
)
{
    public override string ToString()
    {
        if (BaselineValue is not { } baseline)
        {
            return $"| {What} | {Show(Value)} | {Baseline} |  |  |";
        }

        double times = Value / baseline;
        string ratio = times >= 0.2 ? Digits(times) : $"1/{Digits(1 / times)}";
        return $"| {What} | {Show(Value)} | {Baseline} | {Show(baseline)} | {ratio} |";
    }

    private static string Digits(double value) => value >= 1000 ? $"{value:N0}" : $"{value:G3}";

    private string Show(double value)
    {
        if (Unit != "s")
        {
            return $"{Digits(value)} {Unit}".Trim();
        }

        return value switch
        {
            < 1e-3 => $"{Digits(value * 1e6)} µs",
            < 1 => $"{Digits(value * 1e3)} ms",
            _ => $"{Digits(value)} s",
        };
    }
}
