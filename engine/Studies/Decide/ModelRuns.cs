using CouplingEngine.Bus;

namespace CouplingEngine.Studies.Decide;

/// <summary>One run of the model for a decision study. The reply has a number for each result.</summary>
/// <param name="Changes">Paths and their values, as a JSON object.</param>
/// <param name="Results">A JSON list of objects, each written like an entry of <c>outputs</c>.</param>
public sealed record ModelRunRequest(string Changes, string Results) : IRequest<double[]>
{
    public static string Job => "model_run";

    internal (Case Changed, DerivedOutput[] Outputs) AppliedTo(Case model) =>
        (
            model.With(ConfigParser.Parse(Changes, new Origin("set")).AllMembers),
            ConfigParser.Parse(Results, new Origin("result")).Bind<DerivedOutput[]>()
        );
}

internal sealed class ModelRunJob(Case studyCase) : Job<ModelRunRequest, double[]>
{
    public override double[] Answer(ModelRunRequest request, ProgressMonitor monitor) =>
        StudyContext.Inline(studyCase, monitor, context =>
        {
            var (changed, outputs) = request.AppliedTo(studyCase);
            try
            {
                StudyResult result = changed.RunAsync(context).GetAwaiter().GetResult();
                monitor.Warn(result.Warnings.Select(warning => warning.In($"With {request.Changes}")));
                return result.Outcome == Outcome.Done
                    ? Array.ConvertAll(outputs, output =>
                        output.OneNumber(result.Rows, output.Of, changed.Conversions).Value
                    )
                    : throw new RunException(result.Summary);
            }
            catch (RunException error)
            {
                throw new RunException($"With {request.Changes}: {error.Message}");
            }
        });
}

/// <summary>Asks the bus for runs of the model, and for no run twice.</summary>
/// <param name="context">Null to check the first run of each request for runs, and make none.</param>
internal sealed class ModelRuns(Case studyCase, StudyContext? context)
{
    /// <summary>The most runs that one node may need.</summary>
    public const int MostRuns = 1_000_000;

    private readonly Dictionary<ModelRunRequest, double[]> _replies = [];
    private BusClient? _bus;

    public int Count => _replies.Count;

    /// <summary>The config without the decision, its outputs and its headline. Workers read no files, so neither does this.</summary>
    private Case Model =>
        field ??= new Case(
            new CaseConfig(studyCase.Name, studyCase.Config.Without("study", "outputs", "headline")),
            studyCase.Catalog,
            FileSource.None
        );

    /// <summary>Null for a run that was not made.</summary>
    public double[]? ReplyTo(ModelRunRequest request) => _replies.GetValueOrDefault(request);

    public async Task MakeAsync(Node run, IEnumerable<ModelRunRequest> requests)
    {
        try
        {
            await (context is null ? Check(requests.Take(1)) : AskAsync([.. requests.Except(_replies.Keys)], context));
        }
        catch (InputException error)
        {
            throw run.Written.Error($"the model refuses a run of '{run.Name}'. {error.Message}");
        }
        catch (RunException error)
        {
            throw new RunException($"A run of '{run.Name}' failed. {error.Message}");
        }
    }

    private Task Check(IEnumerable<ModelRunRequest> requests)
    {
        foreach (var (changed, outputs) in requests.Select(request => request.AppliedTo(Model)))
        {
            changed.Check(outputs.Select(output => KeyValuePair.Create(output.Of, output)));
        }

        return Task.CompletedTask;
    }

    private async Task AskAsync(ModelRunRequest[] requests, StudyContext study)
    {
        _bus ??= await study.ConnectAsync(Model);
        int done = 0;
        await foreach (double[] reply in _bus.AskAllAsync<ModelRunRequest, double[]>(requests, study.Monitor))
        {
            _replies[requests[done++]] = reply;
            study.Observer?.Progress("Model runs", (double)done / requests.Length);
        }
    }
}
