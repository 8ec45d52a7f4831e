using CouplingEngine.Numerics.Decisions;

namespace CouplingEngine.Numerics.Tests.Decisions;

/// <summary>
/// A small seeded diagram, with impossible states and ruled-out combinations, that can be solved by expanding its whole
/// tree.
/// </summary>
internal sealed class RandomDiagram
{
    private readonly DiscreteVariable[] _variables;

    public RandomDiagram(int seed)
    {
        var random = new Random(seed);
        _variables =
        [
            .. Enumerable
                .Range(0, random.Next(3, 9))
                .Select(i => new DiscreteVariable($"x{i}", random.Next(2) == 0 ? ["a", "b"] : ["a", "b", "c"])),
        ];
        List<Decision> decisions = [];
        List<Chance> chances = [];
        int surelyDecided = random.Next(_variables.Length);
        foreach (var (place, variable) in _variables.Index())
        {
            if (place == surelyDecided || random.Next(4) == 0)
            {
                decisions.Add(new Decision(variable, Some(chances.Select(chance => chance.Variable))));
                continue;
            }

            Factor table = Factor.Tabulate("", [.. Some(_variables[..place]), variable], states =>
                states[^1] > 0 && random.Next(6) == 0 ? 0 : 0.05 + random.NextDouble()
            );
            chances.Add(NormalizedChance(table, variable.StateCount));
        }

        double RandomLoss() => random.Next(25) == 0 ? double.PositiveInfinity : 10 * random.NextDouble() - 3;
        Factor RandomLossTable() => Factor.Tabulate("", Some(_variables), _ => RandomLoss());
        Factor[] losses = [RandomLossTable(), RandomLossTable(), RandomLossTable()];
        Diagram = new InfluenceDiagram([.. decisions], [.. chances], losses) { RiskAversion = seed % 3 == 0 ? 0.4 : 0 };

        DiscreteVariable[] Some(IEnumerable<DiscreteVariable> variables) =>
            [.. variables.Where(_ => random.Next(5) < 2)];
    }

    public InfluenceDiagram Diagram { get; }

    /// <summary>A chance node whose probabilities are the weights, scaled so that each row sums to 1.</summary>
    public static Chance NormalizedChance(Factor weights, int stateCount)
    {
        IEnumerable<double[]> rows = weights.Values.Chunk(stateCount);
        double[] probabilities = [.. rows.SelectMany(row => row.Select(weight => weight / row.Sum()))];
        return new Chance(weights with { Values = probabilities });
    }

    /// <summary>Rolls the tree back on joint probabilities times disutilities, which needs no conditioning.</summary>
    public double LeastLoss()
    {
        DiscreteVariable[] order =
        [
            .. Diagram.Decisions.SelectMany(decision => decision.Observes.Append(decision.Variable)).Union(_variables),
        ];
        double aversion = Diagram.RiskAversion;
        double least = RollBack([]);
        return aversion == 0 ? least : Math.Log(least) / aversion;

        double RollBack(int[] path)
        {
            if (path.Length == order.Length)
            {
                var (loss, probability) = Leaf(order, path);
                double disutility = aversion == 0 ? loss : Math.Exp(aversion * loss);
                return probability == 0 ? 0 : probability * disutility;
            }

            IEnumerable<double> branches = Enumerable
                .Range(0, order[path.Length].StateCount)
                .Select(state => RollBack([.. path, state]));
            return Diagram.ChanceOf(order[path.Length]) is null ? branches.Min() : branches.Sum();
        }
    }

    /// <summary>The leaves of the tree that can be reached by obeying some rules.</summary>
    public List<LotteryOutcome> LeavesUnder(List<Rule> rules) =>
        [
            .. DiscreteVariable
                .StateCombinations(_variables)
                .Where(states => Obeys(rules, states))
                .Select(states => Leaf(_variables, states))
                .Where(leaf => leaf.Probability > 0),
        ];

    private bool Obeys(List<Rule> rules, int[] states)
    {
        var stateOf = _variables.Zip(states).ToDictionary();
        bool Applies(Rule rule) => rule.When.All(test => test.States.Contains(stateOf[test.Variable]));

        int obeyed = rules.Count(rule => stateOf[rule.Decision] == rule.Option && Applies(rule));
        return obeyed == Diagram.Decisions.Length;
    }

    private LotteryOutcome Leaf(DiscreteVariable[] order, int[] states) =>
        new(
            Diagram.Losses.Sum(loss => loss.LookupOver(order)(states)),
            Diagram.Chances.Aggregate(1.0, (product, chance) =>
                product * chance.Probabilities.LookupOver(order)(states)
            )
        );
}
