namespace CouplingEngine.Core.Models;

/// <summary>The names of quantities whose meaning all modules share, so that the engine can check them.</summary>
internal static class SharedNames
{
    public const string AddedForcing = "added_forcing";
    public const string Concentration = "concentration";
    public const string Consumption = "consumption";
    public const string Emissions = "emissions_total";
    public const string Forcing = "forcing";
    public const string LossShare = "loss_share";
    public const string OtherEmissions = "emissions_other";
    public const string SocialCost = "scc";
    public const string Temperature = "temperature";
    public const string Welfare = "welfare";

    private static readonly string[] PerHeadEndings = ["_per_capita", "_per_head", "_per_person"];

    /// <summary>Persons are no dimension of a unit, so only the name tells a quantity per head from a total.</summary>
    public static bool IsPerHead(string name) =>
        PerHeadEndings.Any(ending => name.EndsWith(ending, StringComparison.Ordinal));
}
