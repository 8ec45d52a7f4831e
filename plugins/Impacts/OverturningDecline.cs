namespace CouplingEngine.Plugins.Impacts;

[Module("impact.overturning_decline", "How much the Atlantic overturning has weakened.")]
internal sealed class OverturningDecline : GenericModule
{
    private readonly Parameter _reference = new(
        "reference",
        "Sv",
        "The strength from which the decline is measured; that of the first year if left out."
    )
    {
        Optional = true,
        Min = 0.1,
    };

    private readonly Input _overturning = new(
        "atlantic_overturning",
        "Sv",
        QuantityKind.Stock,
        "The strength of the Atlantic overturning."
    );
    private readonly Output _decline = new(
        "overturning_decline",
        "1",
        QuantityKind.Stock,
        "The share of the reference strength that is lost."
    );

    [Phase]
    public void Measure<T>(Step<T> step)
        where T : struct, IReal<T> =>
        step[_decline] = 1 - step[_overturning] / step.Or(_reference, step.At(_overturning, 0));
}
