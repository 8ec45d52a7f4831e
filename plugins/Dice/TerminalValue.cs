namespace CouplingEngine.Plugins.Dice;

[Module(
    "dice.terminal_value",
    "Adds to welfare the worth of the stocks that a short run leaves behind (Nordhaus 1992).",
    Preset = "1992"
)]
internal sealed class TerminalValue : GenericModule
{
    private readonly Parameter _ofCapital = new(
        "capital_value",
        "utility/trillion USD",
        "The current value of capital at the end."
    );
    private readonly Parameter _ofCarbon = new(
        "carbon_value",
        "utility/GtC",
        "The current value of atmospheric carbon at the end."
    );
    private readonly Parameter _ofWarming = new(
        "temperature_value",
        "utility/K",
        "The current value of warming at the end."
    );

    private readonly Input _welfare = new(
        SharedQuantities.Welfare,
        "utility",
        QuantityKind.Scalar,
        "Welfare within the run."
    );
    private readonly Input _discount = new(
        "discount_factor",
        "1",
        QuantityKind.Stock,
        "The weight of a period's utility."
    );
    private readonly Input _capital = new("capital", "trillion USD", QuantityKind.Stock, "The capital stock.");
    private readonly Input _carbon = new(
        SharedQuantities.Concentration,
        "GtC",
        QuantityKind.Stock,
        "Carbon in the atmosphere."
    );
    private readonly Input _temperature = new(
        SharedQuantities.Temperature,
        "K",
        QuantityKind.Stock,
        "Surface warming."
    );
    private readonly Output _total = new(
        "welfare_with_bequest",
        "utility",
        QuantityKind.Scalar,
        "Welfare plus the discounted worth of the last stocks."
    );

    [Phase]
    public void Bequeath<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        if (step.IsLast)
        {
            T bequest =
                step[_ofCapital] * step[_capital]
                + step[_ofCarbon] * step[_carbon]
                + step[_ofWarming] * step[_temperature];
            step[_total] = step[_welfare] + step[_discount] * bequest;
        }
    }
}
