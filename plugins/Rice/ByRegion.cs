namespace CouplingEngine.Plugins.Rice;

/// <summary>Short forms for the declarations that each region has.</summary>
internal static class ByRegion
{
    public static Indexed<TDeclaration> Of<TDeclaration>(TDeclaration template)
        where TDeclaration : Declaration => new(Dimension.Region, template);

    /// <summary>For money, people and emissions, whose sum is the world's.</summary>
    public static Indexed<TPort> AddingUp<TPort>(TPort template)
        where TPort : Port => new(Dimension.Region, template) { AddsUp = true };
}
