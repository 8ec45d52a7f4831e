namespace CouplingEngine.Studies.Optimize;

/// <summary>Finds the quantities of a model that a policy sets.</summary>
internal static class ModelControls
{
    public static IEnumerable<Quantity> Controls(this Model model) =>
        model.Quantities.Where(quantity => quantity.Port is Control);
}
