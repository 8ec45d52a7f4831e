namespace CouplingEngine.Plugins.Policy;

/// <summary>One carbon price for all regions, as a control: the problem that Nordhaus (2010) solves.</summary>
[Module(
    "policy.world_price",
    "One carbon price for all regions, which an optimization chooses in place of their control rates (Nordhaus 2010)."
)]
internal sealed class WorldPrice : GenericModule
{
    private readonly AbatementCurves _curves = new();

    private readonly Parameter _lowestPrice = new(
        "lowest_price",
        Units.Price,
        "The price where nothing decides it, and the lowest that a study tries. At zero, abatement has no finite slope."
    )
    {
        Default = 0.001,
        Min = 1e-9,
    };

    private readonly Control _price = new("world_price", Units.Price, "The carbon price that all regions face.")
    {
        Min = 0,
    };

    [Phase]
    public void ChoosePrice<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        // A higher price would change nothing, and an optimizer would find no slope to lead it back.
        T highestPrice = _curves.PriceAt(step, step[_curves.HighestEffort]);
        T lowestPrice = step[_lowestPrice];
        step.Choose(_price, lowestPrice, T.Max(highestPrice, lowestPrice), guess: lowestPrice);
    }
}
