using CouplingEngine.Bus;

namespace CouplingEngine.Studies.Decide;

/// <summary>Asks the bus for runs of the model, and keeps the replies so that no run is made twice.</summary>
/// <param name="context">
/// Null while the config is only checked. The first run of each node is then checked, and none is made.
/// </param>
internal sealed class ModelRuns(Case studyCase, StudyContext? context)
{
    public const int MaxRunsPerNode = 1_000_000;

    private readonly Dictionary<ModelRunRequest, double[]> _replies = [];
    private BusClient? _bus;

    /// <summary>How many runs have been made.</summary>
    public int Count => _replies.Count;

    private Case ModelCase => field ??= CreateModelCase();

    /// <summary>Null for a run that was not made.</summary>
    public double[]? ReplyTo(ModelRunRequest request) => _replies.GetValueOrDefault(request);

    /// <param name="node">The run node to name in an error.</param>
    public async Task RunAsync(Node node, IEnumerable<ModelRunRequest> requests)
    {
        try
        {
            if (context is not null)
            {
                await AskAsync([.. requests.Except(_replies.Keys)], context);
            }
            else if (requests.FirstOrDefault() is { } first)
            {
                Check(first);
            }
        }
        catch (InputException error)
        {
            throw node.Config.Error($"the model refuses a run of '{node.Name}'. {error.Message}");
        }
        catch (RunException error)
        {
            throw new RunException($"A run of '{node.Name}' failed. {error.Message}");
        }
    }

    /// <summary>
    /// The config without the decision study, its outputs and its headline. Workers read no files, so neither does this
    /// case.
    /// </summary>
    private Case CreateModelCase()
    {
        ConfigNode config = studyCase.Config.Without("study", "outputs", "headline");
        return new Case(new CaseConfig(studyCase.Name, config), studyCase.Catalog, FileSource.None);
    }

    private void Check(ModelRunRequest request)
    {
        Case changed = request.ApplyChangesTo(ModelCase);
        DerivedOutput[] outputs = request.ParseResults();
        changed.Check(outputs.Select(output => KeyValuePair.Create(output.Of, output)));
    }

    private async Task AskAsync(ModelRunRequest[] requests, StudyContext study)
    {
        _bus ??= await study.ConnectAsync(ModelCase);
        int answered = 0;
        await foreach (double[] reply in _bus.AskAllAsync<ModelRunRequest, double[]>(requests, study.Monitor))
        {
            _replies[requests[answered]] = reply;
            answered++;
            study.Observer?.Progress("Model runs", (double)answered / requests.Length);
        }
    }
}
