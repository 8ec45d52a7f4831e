using CouplingEngine.Numerics.Decisions;

namespace CouplingEngine.Studies.Decide;

/// <summary>Writes a combination of states, one for each variable of a scope, for messages and results.</summary>
internal static class StateText
{
    /// <summary>The name of each state, such as "wait" and "small".</summary>
    public static IEnumerable<string> Names(DiscreteVariable[] scope, int[] states) =>
        scope.Zip(states, (variable, state) => variable.States[state]);

    /// <summary>Such as "policy = wait, outcome = small".</summary>
    public static string Describe(DiscreteVariable[] scope, int[] states) =>
        string.Join(", ", scope.Zip(states, (variable, state) => $"{variable} = {variable.States[state]}"));

    /// <summary>Such as " where policy = wait"; empty if there are no states.</summary>
    public static string WhereClause(DiscreteVariable[] scope, int[] states) =>
        states.Length == 0 ? "" : $" where {Describe(scope, states)}";

    /// <summary>Such as "first=wait/second=abate".</summary>
    public static string Subcase(DiscreteVariable[] scope, int[] states) =>
        string.Join('/', scope.Zip(states, (variable, state) => $"{variable}={variable.States[state]}"));
}
