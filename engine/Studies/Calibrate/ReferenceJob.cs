using CouplingEngine.Bus;

namespace CouplingEngine.Studies.Calibrate;

/// <summary>Names one run of a calibration, and asks for the reference's series in it.</summary>
/// <param name="Point">The number of the point of the design.</param>
/// <param name="Validation">Whether it is the run that tests the fit there.</param>
public sealed record TrialRequest(int Point, bool Validation) : IRequest<List<ResultRow>>
{
    public static string Job => "reference";
}

/// <summary>Runs the model that a calibration fits to, on a worker.</summary>
internal sealed class ReferenceJob(Case studyCase) : Job<TrialRequest, List<ResultRow>>
{
    public override List<ResultRow> Answer(TrialRequest request, ProgressMonitor monitor)
    {
        var run = new CalibrationRun(studyCase, request);
        StudyResult result = StudyContext.Inline(studyCase, monitor, context =>
            run.ReferenceCase!.RunAsync(context).GetAwaiter().GetResult()
        );
        monitor.Warn(result.Warnings.Select(warning => warning.RaisedIn("The reference")));
        if (result.Outcome != Outcome.Done)
        {
            throw new RunException($"The reference gave no answer: {result.Summary}");
        }

        return run.MatchedRows(result);
    }
}
