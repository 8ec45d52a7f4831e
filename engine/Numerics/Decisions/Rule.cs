namespace CouplingEngine.Numerics.Decisions;

/// <summary>The condition that a variable is in one of some states.</summary>
internal sealed record Condition(DiscreteVariable Variable, int[] States)
{
    /// <summary>The states in words, such as "low or medium".</summary>
    public string Alternatives => string.Join(" or ", States.Select(state => Variable.States[state]));

    public override string ToString() => $"{Variable} is {Alternatives}";
}

/// <summary>A part of a policy: the option to take at a decision when some conditions all hold.</summary>
/// <param name="Probability">The probability that the rule comes to apply.</param>
internal sealed record Rule(DiscreteVariable Decision, Condition[] When, int Option, double Probability)
{
    /// <summary>The name of the option.</summary>
    public string Choice => Decision.States[Option];

    /// <summary>The conditions in words.</summary>
    public string Conditions => When.Length == 0 ? "always" : string.Join(", and ", When.AsEnumerable());

    public override string ToString()
    {
        string action = $"{Decision} = {Choice}";
        return When.Length == 0 ? action : $"{action} if {Conditions}";
    }
}
