using CouplingEngine.Bus;
using MathNet.Numerics.RootFinding;

namespace CouplingEngine.Studies.Sweep;

/// <summary>Neighboring points, which are solved in order so that each starts from the one before.</summary>
public sealed record SweepRequest(int First, int Count) : IRequest<SweepPoint[]>
{
    public static string Job => "sweep";
}

public sealed record SweepPoint(Outcome Outcome, string Summary, List<ResultRow> Rows);

internal sealed class SweepJob(Case studyCase) : Job<SweepRequest, SweepPoint[]>
{
    private readonly SweepKeys _keys = (SweepKeys)studyCase.StudyKeys;
    private readonly SweepGrid _grid = ((SweepKeys)studyCase.StudyKeys).Grid;
    private readonly Case _inner = ((SweepKeys)studyCase.StudyKeys).Inner(studyCase);

    public override SweepPoint[] Answer(SweepRequest request, ProgressMonitor monitor) =>
        StudyContext.Inline(studyCase, monitor, context =>
            Enumerable.Range(request.First, request.Count).Select(point => Visit(point, context)).ToArray()
        );

    private static StudyResult Run(Case point, StudyContext context) =>
        point.RunAsync(context).GetAwaiter().GetResult();

    private SweepPoint Visit(int number, StudyContext context)
    {
        Case point = _keys.At(_inner, number);
        try
        {
            StudyResult result = _keys.Solve is { } root ? Solve(point, root, context) : Run(point, context);
            context.Monitor.Warn(
                result.Warnings.Select(warning => _grid.NameOf(number) is { } name ? warning.In($"At {name}") : warning)
            );
            List<ResultRow> kept =
                result.Outcome != Outcome.Done ? []
                : _grid.Axes.Length == 0 ? result.Rows
                : _keys.Record.Count == 0 ? [.. result.Headline.DistinctBy(row => row.Variable)]
                :
                [
                    .. result.Headline.Take(_keys.Solve is null ? 0 : 1),
                    .. _keys.Record.Select(output =>
                        output.Value.OneNumber(result.Rows, output.Key, point.Conversions)
                    ),
                ];
            return new SweepPoint(result.Outcome, result.Summary, kept);
        }
        catch (RunException error)
        {
            return new SweepPoint(Outcome.Failed, error.Message, []);
        }
    }

    /// <summary>The result at the root, headed by the value that was found.</summary>
    private static StudyResult Solve(Case point, RootKeys root, StudyContext context)
    {
        Dictionary<double, (StudyResult Result, double Miss)> tried = [];
        var (low, high) = (root.Between.Min(), root.Between.Max());
        if (Miss(low) * Miss(high) > 0)
        {
            return new StudyResult(
                Outcome.Infeasible,
                $"{root.Of} goes from {Miss(low) + root.Target:G6} to {Miss(high) + root.Target:G6} between the ends, and so misses {root.Target}. Widen 'between'."
            );
        }

        // The search runs on the unit interval, where the library's one tolerance suits both the step and the miss.
        double scale = Math.Max(Math.Abs(Miss(high) - Miss(low)), double.Epsilon);
        if (
            !Brent.TryFindRoot(
                share => Miss(double.Lerp(low, high, share)) / scale,
                0,
                1,
                root.Tolerance,
                maxIterations: 60,
                out double found
            )
        )
        {
            return new StudyResult(
                Outcome.NotConverged,
                $"The search for {root.For} did not settle. The result may jump across its target."
            );
        }

        double value = double.Lerp(low, high, found);
        _ = Miss(value);
        string unit = point.HasModel
            ? ParameterRef
                .All(point.Model)
                .FirstOrDefault(parameter => "modules." + parameter.Path == root.For)
                ?.Declaration.Unit
                ?? "1"
            : "1";
        var answer = new ResultRow(SweepGrid.LastWord(root.For), unit, null, value);
        StudyResult result = tried[value].Result;
        return result with
        {
            Summary = $"{root.Of} is {root.Target} where {answer.Variable} is {value:G6}.",
            Headline = [answer, .. result.Headline],
            Rows = [answer, .. result.Rows.Where(row => row.Variable != answer.Variable)],
        };

        double Miss(double at)
        {
            if (!tried.TryGetValue(at, out var known))
            {
                Case trial = point.With(root.For, ConfigNode.Of(at, root.NodeOf("between").Origin));
                StudyResult result = Run(trial, context);
                tried[at] = known =
                    result.Outcome == Outcome.Done
                        ? (result, root.OneNumber(result.Rows, root.Of, trial.Conversions).Value - root.Target)
                        : throw new RunException($"With {root.For} = {at:G6}: {result.Summary}");
            }

            return known.Miss;
        }
    }
}
