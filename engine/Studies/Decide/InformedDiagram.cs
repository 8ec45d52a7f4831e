using CouplingEngine.Numerics.Decisions;

namespace CouplingEngine.Studies.Decide;

/// <summary>A problem in which one entry of <c>information</c> is observed before a decision.</summary>
/// <param name="Forecasts">
/// The chance nodes that were added, each with the truth as its one parent. There are none if the information is
/// perfect.
/// </param>
internal sealed record InformedDiagram(InfluenceDiagram Diagram, Chance[] Forecasts)
{
    public static InformedDiagram Create(InfluenceDiagram diagram, NodeGraph graph, InformationKeys keys)
    {
        int stage = StageOf(graph, keys);
        var form = new CanonicalForm(diagram);
        Node[] about = graph.RequireAll(keys.NodeOf("about"), NodeKind.Chance);
        Counterfactual[] copies = [.. about.SelectMany(node => form.MakeObservableBefore(stage, node.Variable!))];
        foreach (var (name, option) in keys.If)
        {
            Node decision = graph.Require(name, errorLocation: option, NodeKind.Decision);
            copies = CopiesUnderOption(copies, decision, option);
        }

        DiscreteVariable[] truths = [.. copies.Select(copy => copy.Variable)];
        bool isPerfect = keys.Accuracy is null && keys.Likelihood is null;
        if (isPerfect)
        {
            return new InformedDiagram(form.Diagram.Observing(stage, truths), Forecasts: []);
        }

        Chance[] forecasts = [.. truths.Select(truth => ForecastOf(truth, keys))];
        InfluenceDiagram extended = form.Diagram;
        foreach (Chance forecast in forecasts)
        {
            extended = extended.With(forecast);
        }

        IEnumerable<DiscreteVariable> observed = forecasts.Select(forecast => forecast.Variable);
        return new InformedDiagram(extended.Observing(stage, observed), forecasts);
    }

    /// <summary>The index of the decision before which the information arrives.</summary>
    private static int StageOf(NodeGraph graph, InformationKeys keys)
    {
        if (keys.Before is null)
        {
            return 0;
        }

        Node decision = graph.Require(keys.Before, keys.NodeOf("before"), NodeKind.Decision);
        return graph.OfKind(NodeKind.Decision).ToList().IndexOf(decision);
    }

    /// <summary>Leaves out the copies that assume another option of a decision.</summary>
    private static Counterfactual[] CopiesUnderOption(Counterfactual[] copies, Node decision, ConfigNode option)
    {
        DiscreteVariable variable = decision.Variable!;
        int assumed = decision.RequireState(option);
        if (!copies.Any(copy => copy.AssumedOptions.ContainsKey(variable)))
        {
            throw option.Error(
                $"nothing in 'about' depends on '{decision.Name}' while that is still open. Remove it from 'if'."
            );
        }

        return Array.FindAll(copies, copy =>
            !copy.AssumedOptions.ContainsKey(variable) || copy.AssumedOptions[variable] == assumed
        );
    }

    private static Chance ForecastOf(DiscreteVariable truth, InformationKeys keys)
    {
        int count = truth.StateCount;
        if (keys.Likelihood is { } rows)
        {
            bool hasRightSize = rows.Length == count && rows.All(row => row.Length == count);
            if (keys.Accuracy is not null || !hasRightSize)
            {
                throw keys.Error(
                    "likelihood",
                    $"a forecast of '{truth}' needs either an 'accuracy' "
                        + $"or a 'likelihood' of {count} rows of {count} probabilities."
                );
            }
        }

        var forecast = new DiscreteVariable($"forecast of {truth}", truth.States);
        Factor likelihood = Factor.Tabulate(truth.Name, [truth, forecast], states =>
            LikelihoodOf(keys, count, trueState: states[0], forecastState: states[1])
        );
        foreach (var (state, name) in truth.States.Index())
        {
            Span<double> row = likelihood.Values.AsSpan(state * count, count);
            Probabilities.Normalize(row, fault =>
                keys.Error("likelihood", $"the probabilities of a forecast where '{truth}' is {name} {fault}")
            );
        }

        return new Chance(likelihood);
    }

    /// <summary>The probability that a forecast names one state when another, or the same, is true.</summary>
    private static double LikelihoodOf(InformationKeys keys, int stateCount, int trueState, int forecastState)
    {
        if (keys.Likelihood is { } rows)
        {
            return rows[trueState][forecastState];
        }

        if (stateCount == 1)
        {
            return 1;
        }

        double accuracy = keys.Accuracy!.Value;
        return forecastState == trueState ? accuracy : (1 - accuracy) / (stateCount - 1);
    }
}
