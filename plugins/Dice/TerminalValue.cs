namespace CouplingEngine.Plugins.Dice;

/// <summary>
/// How Nordhaus (1992) ends a shortened run: the last capital, carbon and warming are each valued at a fixed price,
/// discounted, and added to welfare.
/// </summary>
[Module(
    "dice.terminal_value",
    "Adds to welfare the worth of the stocks that a short run leaves behind (Nordhaus 1992).",
    Preset = "1992"
)]
internal sealed class TerminalValue : GenericModule
{
    private readonly Parameter _capitalValue = new(
        "capital_value",
        "utility/trillion USD",
        "The current value of capital at the end."
    );

    private readonly Parameter _carbonValue = new(
        "carbon_value",
        "utility/GtC",
        "The current value of atmospheric carbon at the end."
    );

    private readonly Parameter _warmingValue = new(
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

    private readonly Input _discountFactor = new(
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

    private readonly Output _welfareWithBequest = new(
        "welfare_with_bequest",
        "utility",
        QuantityKind.Scalar,
        "Welfare plus the discounted worth of the last stocks."
    );

    [Phase]
    public void AddBequest<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        if (!step.IsLast)
        {
            return;
        }

        T bequest = step[_capitalValue] * step[_capital];
        bequest += step[_carbonValue] * step[_carbon];
        bequest += step[_warmingValue] * step[_temperature];
        step[_welfareWithBequest] = step[_welfare] + step[_discountFactor] * bequest;
    }
}
