using CouplingEngine.Bus;

namespace CouplingEngine.Studies.Decide;

/// <summary>One run of the model for a decision study. The reply has a number for each result.</summary>
/// <param name="Changes">Paths and their values, as a JSON object.</param>
/// <param name="Results">A JSON list of objects, each written like an entry of <c>outputs</c>.</param>
public sealed record ModelRunRequest(string Changes, string Results) : IRequest<double[]>
{
    public static string Job => "model_run";

    internal Case ApplyChangesTo(Case model) => model.With(ConfigParser.Parse(Changes, new Origin("set")).AllMembers);

    internal DerivedOutput[] ParseResults() =>
        ConfigParser.Parse(Results, new Origin("result")).Bind<DerivedOutput[]>();
}

/// <summary>Makes the runs of the model that a run node asks for, on a worker.</summary>
internal sealed class ModelRunJob(Case studyCase) : Job<ModelRunRequest, double[]>
{
    public override double[] Answer(ModelRunRequest request, ProgressMonitor monitor) =>
        StudyContext.Inline(studyCase, monitor, context => Run(request, context, monitor));

    private double[] Run(ModelRunRequest request, StudyContext context, ProgressMonitor monitor)
    {
        Case changed = request.ApplyChangesTo(studyCase);
        DerivedOutput[] outputs = request.ParseResults();
        string whichRun = $"With {request.Changes}";
        try
        {
            StudyResult result = changed.RunAsync(context).GetAwaiter().GetResult();
            monitor.Warn(result.Warnings.Select(warning => warning.RaisedIn(whichRun)));
            if (result.Outcome != Outcome.Done)
            {
                throw new RunException(result.Summary);
            }

            return
            [
                .. outputs.Select(output => output.ComputeScalar(result.Rows, output.Of, changed.Conversions).Value),
            ];
        }
        catch (RunException error)
        {
            throw new RunException($"{whichRun}: {error.Message}");
        }
    }
}
