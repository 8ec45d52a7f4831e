using System.Diagnostics;
using CouplingEngine.Bus;
using CouplingEngine.Bus.Journaling;

namespace CouplingEngine.Studies;

/// <summary>
/// Runs cases one after another, turns a failure into a case's outcome, and journals those that finish.
/// </summary>
/// <param name="started">When the whole run began.</param>
internal sealed class CaseRunner(
    ITransport transport,
    RunOptions options,
    DateTimeOffset started,
    CancellationToken cancellation
)
{
    /// <summary>
    /// Cases that end within this time of the start are not journaled: packing would take a good part of it.
    /// </summary>
    private static readonly TimeSpan JournalingDelay = TimeSpan.FromSeconds(1);

    public async Task<List<CaseResult>> RunAllAsync(IEnumerable<Case> cases)
    {
        List<CaseResult> results = [];
        foreach (Case studyCase in cases)
        {
            bool wasCancelled = results.LastOrDefault()?.Result.Outcome == Outcome.Cancelled;
            if (wasCancelled)
            {
                var notRun = new StudyResult(Outcome.Cancelled, "Not run, as the run was cancelled.");
                results.Add(new CaseResult(studyCase.Name, notRun, TimeSpan.Zero));
                continue;
            }

            options.Observer?.CaseStarted(studyCase.Name);
            CaseResult result = await RunAsync(studyCase, hasEarlierResults: results.Count > 0);
            results.Add(result);
            options.Observer?.CaseFinished(result);
        }

        return results;
    }

    /// <param name="hasEarlierResults">
    /// If so, bad input fails only this case, so that those results are not lost.
    /// </param>
    private async Task<CaseResult> RunAsync(Case studyCase, bool hasEarlierResults)
    {
        long caseStarted = Stopwatch.GetTimestamp();
        StudyResult result;
        bool isBadInput = false;
        try
        {
            result = await RecallOrComputeAsync(studyCase);
        }
        catch (RunException error)
        {
            result = new StudyResult(Outcome.Failed, error.Message);
        }
        catch (InputException error) when (hasEarlierResults)
        {
            isBadInput = true;
            result = new StudyResult(Outcome.Failed, error.Message);
        }
        catch (OperationCanceledException) when (cancellation.IsCancellationRequested)
        {
            result = new StudyResult(Outcome.Cancelled, "The run was cancelled.");
        }

        IEnumerable<RunWarning> warnings = studyCase.WarningsBeforeRun.Concat(result.Warnings);
        result = result with { Warnings = [.. warnings.DistinctBy(warning => warning.Cause)] };
        return new CaseResult(studyCase.Name, result, Stopwatch.GetElapsedTime(caseStarted))
        {
            Model = studyCase.HasModel ? studyCase.Model : null,
            IsBadInput = isBadInput,
        };
    }

    private async Task<StudyResult> RecallOrComputeAsync(Case studyCase)
    {
        UInt128 key = Journal.KeyOf($"case {studyCase.Name}", []);
        if (options.Journal?.Find(key) is { } journaled)
        {
            StudyResult recalled = PayloadSerializer.Unpack<StudyResult>(journaled);

            // Not every journal holds warnings, and unpacking gives null for what is missing.
            return recalled with
            {
                Warnings = recalled.Warnings ?? [],
            };
        }

        var log = new WarningLog();
        var context = new StudyContext(transport, options.Timeout, options.Observer, log, cancellation);
        StudyResult result = await studyCase.RunAsync(context);
        result.Warnings.AddRange(log.ToArray());
        result.Warnings.AddRange(studyCase.FindIneffectiveKeys(result, context.Monitor));

        if (DateTimeOffset.UtcNow - started > JournalingDelay)
        {
            options.Journal?.Add(key, PayloadSerializer.Pack(result));
        }

        return result;
    }
}
