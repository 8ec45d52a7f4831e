namespace CouplingEngine.Core.Dimensions;

/// <summary>Treats indexed declarations and ordinary ones alike.</summary>
internal static class Families
{
    /// <summary>The elements of a template, and for any other declaration that alone.</summary>
    public static IReadOnlyList<Declaration> Elements(this Declaration declaration) =>
        declaration is { Family: { } family, Label: null } ? family.Elements : [declaration];

    /// <summary>Null unless it is a template or an element.</summary>
    public static Indexed? AsIndexed(this Declaration declaration) => declaration.Family;

    /// <summary>The name without a label, which is the key in a config.</summary>
    public static string BaseName(this Declaration declaration) => declaration.Family?.Name ?? declaration.Name;
}
