namespace CouplingEngine.Studies.Heavy;

/// <summary>Adds to a result what the real runs have cost and shown.</summary>
internal static class HeavyReport
{
    public const string RunsVariable = "real_runs";
    public const string YearsVariable = "climate_years";

    private const int MaxResponseCharts = 6;

    /// <summary>The counts, the log of the searches, and their chart.</summary>
    public static StudyResult WithEffort(this StudyResult result, HeavyOptimizer optimizer)
    {
        var runs = new ResultRow(RunsVariable, Unit: "1", Year: null, optimizer.Runs.Count);
        result.Rows.AddRange(runs, new ResultRow(YearsVariable, "yr", Year: null, optimizer.Runs.YearsSimulated));
        result.Headline.Add(runs with { Label = "real runs of the heavy modules" });
        return result.WithLog(optimizer.Log);
    }

    public static StudyResult WithLog(this StudyResult result, SearchLog log)
    {
        if (log.Table.Rows.Count == 0)
        {
            return result;
        }

        result.Tables.Add(log.Table);
        result.Charts.Add(ConvergenceChart(log));
        result.Charts.Add(
            new Chart("Real runs")
            {
                Caption = "Each policy that the real modules ran, and what the response model then promised beyond it.",
                Table = log.Table,
            }
        );
        return result;
    }

    /// <summary>A chart for each pair of an input and an output that it moves.</summary>
    public static IEnumerable<Chart> ResponseCharts(Surrogate surrogate)
    {
        var charts =
            from measured in surrogate.Groups
            from input in measured.Group.Inputs
            from output in measured.Group.Outputs
            where output.Count > 1
            select ResponseChart(measured.Measurement, input, output);
        return charts
            .Where(chart => chart.Traces.Exists(trace => trace.Y.Any(value => value != 0)))
            .Take(MaxResponseCharts);
    }

    /// <summary>How the slopes were found, for <c>run.json</c>.</summary>
    public static string DescribeSlopes(Surrogate surrogate)
    {
        var parts =
            from measured in surrogate.Groups
            from input in measured.Group.Inputs
            let count = measured.Measurement.ResponsesTo(input).Length
            let kind = measured.Measurement.HasPulses(input) ? "pulse" : "step"
            select $"{count} {kind}{(count == 1 ? "" : "s")} in {input.Name}";
        return "a response model, from " + string.Join(", ", parts);
    }

    private static Chart ConvergenceChart(SearchLog log)
    {
        int runsColumn = Array.IndexOf(log.Table.Columns, SearchLog.RunsColumn);
        int gainColumn = Array.LastIndexOf(log.Table.Columns, SearchLog.GainColumn);
        Cell[][] rows = [.. log.FirstSearch.Where(row => row[gainColumn].Number is not (null or 0))];
        var runs = rows.Select(row => row[runsColumn].Number!.Value);
        var gains = rows.Select(row => Math.Abs(row[gainColumn].Number!.Value));
        return new Chart("Convergence")
        {
            Caption = "How far the objective of each real run was from the best that the response model then promised.",
            X = new Axis("real runs"),
            Y = new Axis("distance") { Logarithmic = true },
            Traces = [Trace.Line("", runs, gains), Trace.Points("", runs, gains)],
        };
    }

    private static Chart ResponseChart(Measurement measurement, PortPath input, PortPath output)
    {
        // A change of 0.01 in the logarithm is one of 1%.
        double amount = input.IsLogarithmic ? 0.01 : 1;
        string cause = input.IsLogarithmic ? "1%" : $"1 {input.Port.Unit}";
        bool isPulse = measurement.HasPulses(input);
        string duration = isPulse ? "in one period" : "from one period on";

        double[] years = [.. output.Positions.Select(position => (double)output.YearAt(position))];
        Trace TraceOf(MeasuredResponse response)
        {
            double[] changes = output.KnownIn(response.Changes);
            string name = $"{(isPulse ? "in" : "from")} {input.YearAt(response.Start)}";
            return Trace.Line(name, years[..changes.Length], changes.Select(change => amount * change));
        }

        return new Chart($"Response of {output.Name} to {input.Port.Name}")
        {
            Caption =
                $"What real runs gave for {cause} more {duration}. The response to other periods is interpolated.",
            Y = new Axis("", output.Port.Unit),
            Traces = [.. measurement.ResponsesTo(input).Select(TraceOf)],
        };
    }
}
