using CouplingEngine.Numerics.Decisions;

namespace CouplingEngine.Studies.Decide;

/// <summary>
/// The values of information, of schemes of learning and of control. Each is a fall in the least loss.
/// </summary>
internal sealed class InformationAnalysis
{
    private readonly NodeGraph _graph;
    private readonly Node[] _controlled;
    private readonly LearningSchemes _learning;

    public InformationAnalysis(NodeGraph graph, ConfigNode study)
    {
        _graph = graph;
        Node[] learned = graph.RequireAll(study["learning"], NodeKind.Chance);
        _controlled = graph.RequireAll(study["control"], NodeKind.Chance);
        _learning = new LearningSchemes(graph, learned);
    }

    /// <summary>The problems with more information that <see cref="AddTo"/> will solve.</summary>
    public IEnumerable<InfluenceDiagram> InformedDiagrams(InfluenceDiagram diagram)
    {
        foreach (InformationKeys keys in _graph.Keys.Information.Values)
        {
            yield return InformedDiagram.Create(diagram, _graph, keys).Diagram;
        }

        foreach (LearningScheme scheme in _learning.All(diagram))
        {
            yield return scheme.Diagram;
        }
    }

    public void AddTo(DecisionResults results)
    {
        AddValueOfInformation(results);
        AddValueOfLearning(results);
        AddValueOfControl(results);
    }

    private void AddValueOfInformation(DecisionResults results)
    {
        var ranking = new ValueRanking(results, "information", baseline: results.Best);
        foreach (var (name, keys) in _graph.Keys.Information)
        {
            var informed = InformedDiagram.Create(results.Diagram, _graph, keys);

            // More information rules nothing out, so there is a solution.
            SolvedDiagram solution = results.Solve(informed.Diagram)!;
            ranking.Add(name, solution);
            foreach (Chance forecast in informed.Forecasts)
            {
                string subcase = informed.Forecasts.Length == 1 ? name : $"{name}/{forecast.Parents[0]}";
                AddPosteriors(results, solution.Policy, forecast, subcase);
            }
        }

        ranking.AddHeadlineAndChart("What it is worth to learn something before deciding.");
    }

    private void AddValueOfLearning(DecisionResults results)
    {
        if (_learning.IsEmpty)
        {
            return;
        }

        SolvedDiagram? neverLearning = results.Solve(_learning.WithoutLearning(results.Diagram));
        if (neverLearning is null)
        {
            return;
        }

        var ranking = new ValueRanking(results, "learning", baseline: neverLearning);
        foreach (LearningScheme scheme in _learning.All(results.Diagram))
        {
            ranking.Add(scheme.Name, results.Solve(scheme.Diagram));
        }

        ranking.AddHeadlineAndChart(
            "What it is worth to learn each node before the decision of that number, against never learning any."
        );
    }

    private void AddValueOfControl(DecisionResults results)
    {
        var ranking = new ValueRanking(results, "control", baseline: results.Best);
        foreach (Node node in _controlled)
        {
            foreach (var (state, name) in node.Variable!.States.Index())
            {
                InfluenceDiagram certain = results.Diagram.Fixing(node.Variable, state);
                ranking.Add($"{node.Name}={name}", results.Solve(certain));
            }
        }

        ranking.AddHeadlineAndChart("What it is worth to make a state certain.");
    }

    /// <summary>Adds the probability of each forecast and, by Bayes' rule, that of each true state given it.</summary>
    private static void AddPosteriors(DecisionResults results, Policy policy, Chance forecast, string subcase)
    {
        const int ForecastIndex = 0;
        const int TruthIndex = 1;
        DiscreteVariable truth = forecast.Parents[0];
        var evaluation = new PolicyEvaluation(policy, kept: [forecast.Variable, truth]);
        var byForecast = evaluation.Branches.GroupBy(branch => branch.States[ForecastIndex]);
        foreach (IGrouping<int, Branch> branches in byForecast.OrderBy(group => group.Key))
        {
            string forecastSubcase = $"{subcase}/says={truth.States[branches.Key]}";
            double marginal = branches.Sum(branch => branch.Lottery.Probability);
            results.AddProbability("forecast_probability", marginal, forecastSubcase);
            foreach (var (state, name) in truth.States.Index())
            {
                IEnumerable<Branch> inState = branches.Where(branch => branch.States[TruthIndex] == state);
                double joint = inState.Sum(branch => branch.Lottery.Probability);
                results.AddProbability("posterior", joint / marginal, $"{forecastSubcase}/is={name}");
            }
        }
    }
}
