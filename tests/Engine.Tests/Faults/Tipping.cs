namespace CouplingEngine.Engine.Tests.Faults;

[Module("tip.damage", "A quadratic loss, and a tenth more once the summed hazard passes a random threshold.")]
internal sealed class Tipping : GenericModule
{
    private readonly Parameter _luck = new("luck", "1", "A uniform draw; at 1 the event never comes.")
    {
        Default = 1,
        Min = 0,
        Max = 1,
    };
    private readonly Input _temperature = new("temperature", "K", QuantityKind.Stock, "Surface warming.");
    private readonly State _hazard = new("hazard", "1", "The hazard summed so far.");
    private readonly Output _loss = new("loss_share", "1", QuantityKind.Stock, "The share of output that is lost.");

    [Phase]
    public void Lose<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        T hazard = step.IsFirst
            ? 0
            : step.Previous(_hazard) + step.Years * 0.003 * T.Max(step.Previous(_temperature) - 1, 0);
        T chanceOfTipping = 1 - T.Exp(-hazard);
        step[_hazard] = hazard;
        T smoothLoss = 0.00236 * step[_temperature] * step[_temperature];
        step[_loss] = smoothLoss + T.Select(chanceOfTipping - step[_luck], 0.1, 0);
    }
}
