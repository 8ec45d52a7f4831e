namespace CouplingEngine.Plugins.Impacts;

/// <summary>The lost share of the overturning, on which a study can set a limit.</summary>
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
    public void MeasureDecline<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        T strength = step[_overturning];
        T initialStrength = step.At(_overturning, 0);
        T referenceStrength = step.Or(_reference, initialStrength);
        step[_decline] = 1 - strength / referenceStrength;
    }
}
