namespace CouplingEngine.Core.Models;

/// <summary>What the name of a quantity says beyond its unit.</summary>
internal static class QuantityNames
{
    private static readonly string[] PerHeadEndings = ["_per_capita", "_per_head", "_per_person"];

    /// <summary>Persons are no dimension of a unit, so only the name tells a quantity per head from a total.</summary>
    public static bool IsPerHead(string name) =>
        PerHeadEndings.Any(ending => name.EndsWith(ending, StringComparison.Ordinal));
}
