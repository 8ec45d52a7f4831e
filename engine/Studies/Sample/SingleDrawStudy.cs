namespace CouplingEngine.Studies.Sample;

/// <summary>
/// Runs the one draw of a sample that <c>only</c> names, and gives all the results of the inner study.
/// </summary>
internal sealed class SingleDrawStudy : IStudy
{
    private readonly Case _drawnCase;
    private readonly string _description;

    public SingleDrawStudy(Case studyCase, int draw)
    {
        var ensemble = new Ensemble(studyCase);
        SampleChecks.CheckValues(ensemble);
        if (draw >= ensemble.Draws)
        {
            string message = $"there are {ensemble.Draws} draws, counted from 0. Give a number below that.";
            throw ensemble.Keys.Error("only", message);
        }

        _drawnCase = ensemble.CaseOf(draw, sobol: false);
        _description = Describe(ensemble, draw);
    }

    public IEnumerable<string> TableNames => _drawnCase.Study.TableNames;

    public IEnumerable<RunWarning> WarningsBeforeRun() => _drawnCase.WarningsBeforeRun;

    public async Task<StudyResult> RunAsync(StudyContext context)
    {
        StudyResult result = await _drawnCase.RunAsync(context);
        return result with { Summary = $"{_description} {result.Summary}" };
    }

    private static string Describe(Ensemble ensemble, int draw)
    {
        List<string> values = [];
        foreach (var (index, parameter) in ensemble.Parameters.Index())
        {
            double value = ensemble.Value(index, draw, sobol: false);
            values.Add($"{parameter.Name} = {value}");
        }

        return values.Count == 0 ? $"Draw {draw}." : $"Draw {draw}, with {string.Join(", ", values)}.";
    }
}
