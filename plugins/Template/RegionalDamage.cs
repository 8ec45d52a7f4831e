using CouplingEngine.Contracts;

[Module("my_plugin.regional_damage", "A loss that is quadratic in warming, with a coefficient for each region.")]
public sealed class RegionalDamage : GenericModule
{
    private readonly Indexed<Parameter> _coefficient = new(
        Dimension.Region,
        new Parameter("coefficient", "1/K2", "The share of output lost at 1 K.") { Default = 0.002, Min = 0 }
    );

    private readonly Input _temperature = new("temperature", "K", QuantityKind.Stock, "Surface warming.");

    private readonly Indexed<Input> _grossOutput = new(
        Dimension.Region,
        new Input("output_gross", "trillion USD2005/yr", QuantityKind.Flow, "Output before damage.")
    )
    {
        AddsUp = true,
    };

    private readonly Indexed<Output> _lossShare = new(
        Dimension.Region,
        new Output("loss_share", "1", QuantityKind.Stock, "The share of gross output that is lost.")
    );

    private readonly Indexed<Output> _lostOutput = new(
        Dimension.Region,
        new Output("lost_output", "trillion USD2005/yr", QuantityKind.Flow, "The loss in money.")
    )
    {
        AddsUp = true,
    };

    [Phase]
    public void Lose<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        T warming = step[_temperature];
        for (int region = 0; region < _lossShare.Count; region++)
        {
            T share = step[_coefficient[region]] * warming * warming;
            step[_lossShare[region]] = share;
            step[_lostOutput[region]] = share * step[_grossOutput[region]];
        }
    }
}
