using CouplingEngine.Bus;

namespace CouplingEngine.Studies.Calibrate;

/// <summary>Asks for the reference's series at a point of the design.</summary>
public sealed record TrialRequest(int Point, bool Validation) : IRequest<List<ResultRow>>
{
    public static string Job => "reference";
}

internal sealed class ReferenceJob(Case studyCase) : Job<TrialRequest, List<ResultRow>>
{
    public override List<ResultRow> Answer(TrialRequest request, ProgressMonitor monitor)
    {
        var trial = new CalibrationRun(studyCase, request);
        StudyResult result = StudyContext.Inline(studyCase, monitor, context =>
            trial.Reference!.RunAsync(context).GetAwaiter().GetResult()
        );
        monitor.Warn(result.Warnings.Select(warning => warning.In("The reference")));
        return result.Outcome == Outcome.Done
            ? trial.Matched(result)
            : throw new RunException($"The reference gave no answer: {result.Summary}");
    }
}
