using CouplingEngine.Numerics.Decisions;

namespace CouplingEngine.Studies.Decide;

/// <summary>The values of information, of schemes of learning and of control. Each is a fall in the least loss.</summary>
internal sealed class InformationAnalysis
{
    private const int MostSchemes = 4096;

    private readonly NodeGraph _network;
    private readonly Node[] _decisions,
        _learned,
        _controlled;

    public InformationAnalysis(NodeGraph network, ConfigNode study)
    {
        (_network, _decisions) = (network, [.. network.OfKind(NodeKind.Decision)]);
        (_learned, _controlled) = (
            network.Require(study["learning"], NodeKind.Chance),
            network.Require(study["control"], NodeKind.Chance)
        );
        if (DiscreteVariable.CountCombinations(Timings) > MostSchemes)
        {
            throw network.Keys.Error(
                "learning",
                $"that makes {DiscreteVariable.CountCombinations(Timings):N0} schemes, and at most {MostSchemes:N0} are solved. List fewer nodes, or use 'information'."
            );
        }
    }

    /// <summary>For each node to learn, the number of the decision before which it is, or never.</summary>
    private DiscreteVariable[] Timings =>
        [
            .. _learned.Select(node => new DiscreteVariable(
                node.Name,
                [.. Enumerable.Range(1, _decisions.Length).Select(stage => $"before_{stage}"), "never"]
            )),
        ];

    /// <summary>The problems with more information that will be solved.</summary>
    public IEnumerable<InfluenceDiagram> Diagrams(InfluenceDiagram diagram) =>
        _network
            .Keys.Information.Values.Select(keys => Informed(diagram, keys).Diagram)
            .Concat(Schemes(diagram).Select(scheme => scheme.Diagram));

    public void AddTo(DecisionResults findings)
    {
        AddValues(
            findings,
            "information",
            "What it is worth to learn something before deciding.",
            findings.Best,
            Observations(findings)
        );
        if (
            _learned.Length > 0
            && findings.Solve(findings.Diagram.Ignoring(_learned.Select(node => node.Variable!))) is { } ignorant
        )
        {
            AddValues(
                findings,
                "learning",
                "What it is worth to learn each node before the decision of that number, against never learning any.",
                ignorant,
                Schemes(findings.Diagram).Select(scheme => (scheme.Name, findings.Solve(scheme.Diagram)))
            );
        }

        AddValues(
            findings,
            "control",
            "What it is worth to make a state certain.",
            findings.Best,
            from node in _controlled
            from state in node.Variable!.States.Index()
            select ($"{node.Name}={state.Item}", findings.Solve(findings.Diagram.Fixing(node.Variable!, state.Index)))
        );
    }

    private static void AddValues(
        DecisionResults findings,
        string what,
        string caption,
        SolvedDiagram without,
        IEnumerable<(string Name, SolvedDiagram? Solution)> variations
    )
    {
        List<ResultRow> values = [];
        foreach (var (name, solution) in variations.Where(variation => variation.Solution is not null))
        {
            // Rounded, so that what is worth nothing shows as 0.
            double gain = without.Loss - solution!.Loss;
            values.Add(
                findings.AddLoss($"value_of_{what}", Math.Abs(gain) > 1e-12 * Math.Abs(without.Loss) ? gain : 0, name)
            );
            findings.AddLosses(solution, name);
            findings.AddPolicy(solution, name);
        }

        values = [.. values.OrderByDescending(row => row.Value)];
        findings.Result.Headline.AddRange(
            values.Take(1).Select(row => findings.AddLoss($"highest_{row.Variable}", row.Value))
        );
        findings.AddBars(
            $"Value of {what}",
            new Axis("value", findings.LossAxis.Unit),
            caption,
            values.Select(row => (row.Subcase!.Replace("/", ", "), row.Value))
        );
    }

    /// <summary>By Bayes' rule: the chance of each forecast, and of each state once it is heard.</summary>
    private static void AddPosteriors(DecisionResults findings, Policy policy, Chance forecast, string subcase)
    {
        DiscreteVariable truth = forecast.Parents[0];
        foreach (
            var heard in new PolicyEvaluation(policy, [forecast.Variable, truth])
                .Branches.GroupBy(branch => branch.States[0])
                .OrderBy(heard => heard.Key)
        )
        {
            string says = $"{subcase}/says={truth.States[heard.Key]}";
            double marginal = heard.Sum(branch => branch.Lottery.Probability);
            findings.AddProbability("forecast_probability", marginal, says);
            foreach (var (state, name) in truth.States.Index())
            {
                findings.AddProbability(
                    "posterior",
                    heard.Where(branch => branch.States[1] == state).Sum(branch => branch.Lottery.Probability)
                        / marginal,
                    $"{says}/is={name}"
                );
            }
        }
    }

    private static Chance ForecastOf(DiscreteVariable truth, InformationKeys keys)
    {
        int count = truth.StateCount;
        if (
            keys.Likelihood is { } rows
            && (keys.Accuracy is not null || rows.Length != count || rows.Any(row => row.Length != count))
        )
        {
            throw keys.Error(
                "likelihood",
                $"a forecast of '{truth}' needs either an 'accuracy' or a 'likelihood' of {count} rows of {count} probabilities."
            );
        }

        Factor likelihood = Factor.Tabulate(
            truth.Name,
            [truth, new DiscreteVariable($"forecast of {truth}", truth.States)],
            states =>
                keys.Likelihood?[states[0]][states[1]]
                ?? (
                    count == 1 ? 1
                    : states[0] == states[1] ? keys.Accuracy!.Value
                    : (1 - keys.Accuracy!.Value) / (count - 1)
                )
        );
        foreach (var (state, name) in truth.States.Index())
        {
            Tabulation.Normalize(likelihood.Values.AsSpan(state * count, count), fault =>
                keys.Error("likelihood", $"the probabilities of a forecast where '{truth}' is {name} {fault}")
            );
        }

        return new Chance(likelihood);
    }

    private IEnumerable<(string Name, SolvedDiagram? Solution)> Observations(DecisionResults findings)
    {
        foreach (var (name, keys) in _network.Keys.Information)
        {
            var (diagram, forecasts) = Informed(findings.Diagram, keys);
            // More information rules nothing out.
            SolvedDiagram solution = findings.Solve(diagram)!;
            yield return (name, solution);
            Array.ForEach(forecasts, forecast =>
                AddPosteriors(
                    findings,
                    solution.Policy,
                    forecast,
                    forecasts.Length == 1 ? name : $"{name}/{forecast.Parents[0]}"
                )
            );
        }
    }

    private (InfluenceDiagram Diagram, Chance[] Forecasts) Informed(InfluenceDiagram diagram, InformationKeys keys)
    {
        int stage = keys.Before is null
            ? 0
            : Array.IndexOf(_decisions, _network.Require(keys.Before, keys.NodeOf("before"), NodeKind.Decision));
        var form = new CanonicalForm(diagram);
        Counterfactual[] copies =
        [
            .. _network
                .Require(keys.NodeOf("about"), NodeKind.Chance)
                .SelectMany(node => form.MakeObservableBefore(stage, node.Variable!)),
        ];
        foreach (var (name, option) in keys.If)
        {
            Node decision = _network.Require(name, option, NodeKind.Decision);
            int wanted = decision.Require(option);
            copies = copies.Any(copy => copy.AssumedOptions.ContainsKey(decision.Variable!))
                ? [.. copies.Where(copy => copy.AssumedOptions.GetValueOrDefault(decision.Variable!, wanted) == wanted)]
                : throw option.Error(
                    $"nothing in 'about' depends on '{name}' while that is still open. Remove it from 'if'."
                );
        }

        DiscreteVariable[] seen = [.. copies.Select(copy => copy.Variable)];
        Chance[] forecasts =
            keys.Accuracy is null && keys.Likelihood is null ? [] : [.. seen.Select(truth => ForecastOf(truth, keys))];
        return (
            forecasts
                .Aggregate(form.Diagram, (rest, forecast) => rest.With(forecast))
                .Observing(stage, forecasts.Length == 0 ? seen : forecasts.Select(forecast => forecast.Variable)),
            forecasts
        );
    }

    private IEnumerable<(string Name, InfluenceDiagram Diagram)> Schemes(InfluenceDiagram diagram)
    {
        DiscreteVariable[] timings = Timings;
        foreach (int[] stages in timings.Length == 0 ? [] : DiscreteVariable.StateCombinations(timings))
        {
            var form = new CanonicalForm(diagram.Ignoring(_learned.Select(node => node.Variable!)));
            (int Stage, Counterfactual[] Copies)[] lessons =
            [
                .. stages
                    .Zip(_learned)
                    .Where(lesson => lesson.First < _decisions.Length)
                    .Select(lesson => (lesson.First, form.MakeObservableBefore(lesson.First, lesson.Second.Variable!))),
            ];
            yield return (
                string.Join('/', timings.Zip(stages, (timing, stage) => $"{timing}={timing.States[stage]}")),
                lessons.Aggregate(form.Diagram, (rest, lesson) =>
                    rest.Observing(lesson.Stage, lesson.Copies.Select(copy => copy.Variable))
                )
            );
        }
    }
}
