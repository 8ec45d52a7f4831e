namespace CouplingEngine.Numerics.Decisions;

/// <summary>
/// Puts a policy into few rules. They cover only the situations that can arise, and name only the variables that make a
/// difference.
/// </summary>
internal static class PolicyRules
{
    /// <summary>The rules of all decisions, in the order in which those are taken.</summary>
    public static List<Rule> FromPolicy(Policy policy, PolicyEvaluation evaluation)
    {
        List<Rule> rules = [];
        foreach (Decision decision in policy.Diagram.Decisions)
        {
            DiscreteVariable[] scope = policy.Choices[decision.Variable].Scope;
            Situation[] situations = [.. evaluation.SituationsAt(decision.Variable)];
            KnownVariable[] needed = NeededVariables(scope, situations);
            rules.AddRange(RulesFor(decision.Variable, situations, needed));
        }

        return rules;
    }

    /// <summary>Drops each variable in turn if those that remain still determine the option.</summary>
    private static KnownVariable[] NeededVariables(DiscreteVariable[] scope, Situation[] situations)
    {
        KnownVariable[] all = [.. scope.Select((variable, position) => new KnownVariable(variable, position))];
        KnownVariable[] needed = all;
        foreach (KnownVariable candidate in all)
        {
            KnownVariable[] others = [.. needed.Where(known => known != candidate)];
            if (DetermineTheOption(others, situations))
            {
                needed = others;
            }
        }

        return needed;
    }

    private static bool DetermineTheOption(KnownVariable[] variables, Situation[] situations)
    {
        return situations.GroupBy(StatesAsText).All(HaveSameOption);

        string StatesAsText(Situation situation) =>
            string.Join(' ', variables.Select(known => known.StateIn(situation)));
    }

    private static bool HaveSameOption(IEnumerable<Situation> situations) =>
        situations.DistinctBy(situation => situation.Option).Count() == 1;

    /// <summary>Tells situations apart by one variable after another, until each part has a single option.</summary>
    private static List<Rule> RulesFor(DiscreteVariable decision, Situation[] situations, KnownVariable[] variables)
    {
        if (HaveSameOption(situations))
        {
            double probability = situations.Sum(situation => situation.Probability);
            return [new Rule(decision, When: [], situations[0].Option, probability)];
        }

        List<RulesAfterState> byState = [];
        foreach (var inState in situations.GroupBy(situation => variables[0].StateIn(situation)))
        {
            byState.Add(new RulesAfterState(inState.Key, RulesFor(decision, [.. inState], variables[1..])));
        }

        // States after which the same rules follow share them.
        List<Rule> rules = [];
        foreach (var alike in byState.OrderBy(after => after.State).GroupBy(after => after.RulesAsText))
        {
            rules.AddRange(MergeUnderOneCondition(variables[0].Variable, [.. alike]));
        }

        return rules;
    }

    /// <param name="alike">States of the variable whose rules differ only in their probabilities.</param>
    private static IEnumerable<Rule> MergeUnderOneCondition(DiscreteVariable variable, RulesAfterState[] alike)
    {
        var condition = new Condition(variable, [.. alike.Select(after => after.State)]);
        foreach ((int index, Rule rule) in alike[0].Rules.Index())
        {
            double probability = alike.Sum(after => after.Rules[index].Probability);
            yield return new Rule(rule.Decision, [condition, .. rule.When], rule.Option, probability);
        }
    }

    /// <summary>A variable that is known at a decision, with its position in <see cref="Situation.States"/>.</summary>
    private sealed record KnownVariable(DiscreteVariable Variable, int Position)
    {
        public int StateIn(Situation situation) => situation.States[Position];
    }

    /// <summary>The rules that apply once a variable is known to be in one state.</summary>
    private sealed record RulesAfterState(int State, List<Rule> Rules)
    {
        public string RulesAsText => string.Join('\n', Rules);
    }
}
