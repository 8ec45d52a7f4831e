namespace CouplingEngine.Numerics.Decisions;

/// <summary>That a variable is in one of some states.</summary>
internal sealed record Condition(DiscreteVariable Variable, int[] States)
{
    public string Alternatives => string.Join(" or ", States.Select(state => Variable.States[state]));

    public override string ToString() => $"{Variable} is {Alternatives}";
}

/// <param name="Probability">That the rule comes to apply.</param>
internal sealed record Rule(DiscreteVariable Decision, Condition[] When, int Option, double Probability)
{
    public string Choice => Decision.States[Option];

    public string Conditions => When.Length == 0 ? "always" : string.Join(", and ", When.AsEnumerable());

    public override string ToString() => $"{Decision} = {Choice}{(When.Length == 0 ? "" : $" if {Conditions}")}";
}

/// <summary>Puts a policy into few rules. They cover only the situations that can arise, and name only what makes a difference.</summary>
internal static class Rules
{
    public static List<Rule> Of(Policy policy, PolicyEvaluation prospects) =>
        [
            .. policy.Diagram.Decisions.SelectMany(decision =>
                Of(
                    decision.Variable,
                    policy.Choices[decision.Variable].Scope,
                    [.. prospects.SituationsAt(decision.Variable)]
                )
            ),
        ];

    private static List<Rule> Of(DiscreteVariable decision, DiscreteVariable[] scope, Situation[] situations)
    {
        List<int> needed = [.. Enumerable.Range(0, scope.Length)];
        foreach (int place in needed.ToArray())
        {
            if (
                situations
                    .GroupBy(situation =>
                        string.Join(' ', needed.Where(other => other != place).Select(other => situation.States[other]))
                    )
                    .All(Agree)
            )
            {
                needed.Remove(place);
            }
        }

        return Split(situations, 0);

        // States after which the same rules follow share them.
        List<Rule> Split(Situation[] some, int depth) =>
            Agree(some)
                ? [new Rule(decision, [], some[0].Option, some.Sum(situation => situation.Probability))]
                :
                [
                    .. from state in some.GroupBy(situation => situation.States[needed[depth]])
                        .OrderBy(state => state.Key)
                    let rules = Split([.. state], depth + 1)
                    group (state.Key, Rules: rules) by string.Join('\n', rules) into alike
                    let condition = new Condition(scope[needed[depth]], [.. alike.Select(state => state.Key)])
                    from rule in alike.First().Rules.Index()
                    select rule.Item with
                    {
                        When = [condition, .. rule.Item.When],
                        Probability = alike.Sum(state => state.Rules[rule.Index].Probability),
                    },
                ];
    }

    private static bool Agree(IEnumerable<Situation> situations) =>
        situations.DistinctBy(situation => situation.Option).Count() == 1;
}
