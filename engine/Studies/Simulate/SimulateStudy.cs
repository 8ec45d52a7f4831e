using CouplingEngine.Studies.Optimize;

namespace CouplingEngine.Studies.Simulate;

/// <summary>Runs a model once, and adds the social cost of carbon along that path if the model has a welfare.</summary>
internal sealed class SimulateStudy(Model model, Quantity? welfare, ConfigNode errorLocation) : IStudy
{
    private readonly ShadowPrices? _prices =
        welfare?.Kind == QuantityKind.Scalar ? ShadowPrices.For(model, welfare, errorLocation) : null;

    public IEnumerable<string> OwnVariables => ShadowPrices.VariablesOf(model);

    public IEnumerable<RunWarning> WarningsBeforeRun() => LapsingPolicies.Find(model);

    public Task<StudyResult> RunAsync(StudyContext context)
    {
        StudyResult result = Simulation.Run(Plan.ForAllQuantities(model, []), [], context.Monitor);
        if (_prices is not null)
        {
            var objective = new Term(welfare!.Slot(0), 1);
            result.Rows.AddRange(_prices.ComputeRows([], [], [objective], differences: false, context.Monitor));
        }

        if (welfare is not null)
        {
            ShadowPrices.ExplainAbsence(model, welfare, result, context);
        }

        string[] headline = welfare is null ? [] : [model.LabelOf(welfare)];
        return Task.FromResult(result.WithHeadline(headline).WithPathCharts(model));
    }
}
