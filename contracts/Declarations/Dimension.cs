namespace CouplingEngine.Contracts;

/// <summary>
/// What a declaration can be <see cref="Indexed"/> by. Its labels come from the config or a preset, never from code.
/// </summary>
/// <param name="Name">The key under <c>dimensions</c> and the column in results, in <c>snake_case</c>.</param>
public sealed record Dimension(string Name)
{
    /// <summary>Parts of the world, each of one country or many.</summary>
    public static Dimension Region { get; } = new("region");

    /// <summary>Countries. The report can draw them on a map if their labels are ISO 3166 alpha-3 codes.</summary>
    public static Dimension Country { get; } = new("country");
}
