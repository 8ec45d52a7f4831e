namespace CouplingEngine.Engine.Tests.Support;

[Module("test.reservoir", "Sums a flow, as a generic module.")]
internal sealed class Reservoir : GenericModule
{
    private readonly Input _inflow = new("emissions_total", "GtC/yr", QuantityKind.Flow, "What flows in.");
    private readonly Output _stock = new("stored", "GtC", QuantityKind.Stock, "All that has flowed in.");

    [Phase]
    public void Fill<T>(Step<T> step)
        where T : struct, IReal<T> =>
        step[_stock] = step.IsFirst ? 0 : step.Previous(_stock) + step.Years * step.Previous(_inflow);
}

[Module("test.affine", "Gives offset + gain × input in the same period, under names of the config's choice.")]
internal sealed class Affine : GenericModule
{
    private readonly Parameter _gain = new("gain", "1", "The factor.");
    private readonly Parameter _offset = new("offset", "1", "The constant.") { Default = 1 };
    private readonly Input _in = new("{from}", "{unit}", QuantityKind.Stock, "The argument.");
    private readonly Output _out = new("{to}", "{unit}", QuantityKind.Stock, "The value.");

    public Setting<string> From { get; } = new("from", "The input's name.");

    public Setting<string> To { get; } = new("to", "The output's name.");

    public Setting<string> Unit { get; } = new("unit", "1", "The unit of both.");

    [Phase]
    public void Apply<T>(Step<T> step)
        where T : struct, IReal<T> => step[_out] = step[_offset] + step[_gain] * step[_in];
}

internal enum Fault
{
    None,
    Throws,
    GivesNan,
    ForgetsOutput,
    Hangs,
}

[Module(
    "test.plain_climate",
    "A plain module with hidden state: half of each decade's warming toward 3 K per doubling."
)]
internal sealed class PlainClimate : PlainModule
{
    private static readonly Grid Hemispheres = new([0, 360], [-90, 0, 90], []);

    private readonly Setting<Fault> _fault = new("fault", Fault.None, "What goes wrong in 2055.");
    private readonly Input _carbon = new("concentration", "GtC", QuantityKind.Stock, "Carbon in the atmosphere.");
    private readonly Output _temperature = new("temperature", "K", QuantityKind.Stock, "Mean warming.");
    private readonly Output _map = new("warming", "K", QuantityKind.Field, "Warming of each hemisphere.");
    private double _warming;

    protected override int? DefaultStep => 10;

    public override void Advance(PlainStep step)
    {
        Fault fault = step.Year == 2055 ? _fault.Value : Fault.None;
        if (fault == Fault.Hangs)
        {
            step.Report("Hanging", 0);
            step.Cancellation.WaitHandle.WaitOne(TimeSpan.FromMinutes(1));
            step.Cancellation.ThrowIfCancellationRequested();
        }

        if (fault == Fault.Throws)
        {
            throw new InvalidOperationException("The ocean boiled.");
        }

        _warming = step.IsFirst ? 0 : (_warming + 3 * Math.Log2(step[_carbon] / 735)) / 2;
        step.Write(_map, new Field(Hemispheres, [0.5 * _warming, 1.5 * _warming]));
        if (fault != Fault.ForgetsOutput)
        {
            step[_temperature] = fault == Fault.GivesNan ? double.NaN : _warming;
        }
    }

    public override byte[] Save() => BitConverter.GetBytes(_warming);

    public override void Restore(PlainStep step, ReadOnlySpan<byte> state) => _warming = BitConverter.ToDouble(state);
}
