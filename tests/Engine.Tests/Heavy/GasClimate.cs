using CouplingEngine.Core.Numbers;

namespace CouplingEngine.Engine.Tests.Heavy;

/// <summary>
/// Three gases in, warming and sea level out. The same equations serve a generic module and a plain one, so exact
/// gradients say what a search with the plain one has to find.
/// </summary>
internal sealed class GasClimate : Part
{
    public Input Carbon { get; } = new("emissions_total", "MtC/yr", QuantityKind.Flow, "CO2.");

    public Input Methane { get; } = new("emissions_ch4", "Gt CH4/yr", QuantityKind.Flow, "Methane.");

    public Input Nitrous { get; } = new("emissions_n2o", "Mt N2O/yr", QuantityKind.Flow, "Nitrous oxide.");

    public Output Warming { get; } = new("temperature", "K", QuantityKind.Stock, "Mean warming.");

    public Output SeaLevel { get; } = new("sea_level", "m", QuantityKind.Stock, "Its rise.");

    /// <summary>
    /// Slow and fast carbon in GtC, methane in Gt, nitrous oxide in Mt, warming in K and sea level in m.
    /// </summary>
    public static readonly double[] InitialState = [170, 90, 3, 400, 1, 0];

    public static void Advance<T>(Span<T> state, T carbon, T methane, T nitrous, int years)
        where T : struct, IReal<T>
    {
        state[0] += years * 0.0004 * carbon;
        state[1] = Decay(state[1], 0.0006 * carbon, lifetime: 40, years);
        state[2] = Decay(state[2], methane, lifetime: 11, years);
        state[3] = Decay(state[3], nitrous, lifetime: 115, years);

        T ofCarbon = 5.35 * T.Log(1 + (state[0] + state[1]) / 588);
        T ofMethane = 0.7 * (T.Sqrt(2 + state[2]) - Math.Sqrt(2));
        T ofNitrous = 0.04 * (T.Sqrt(2100 + state[3]) - Math.Sqrt(2100));
        state[4] = Decay(state[4], 0.8 * (ofCarbon + ofMethane + ofNitrous) / 30, lifetime: 30, years);
        state[5] = Decay(state[5], 0.002 * state[4], lifetime: 500, years);
    }

    private static T Decay<T>(T stock, T inflow, double lifetime, int years)
        where T : struct, IReal<T>
    {
        double kept = Math.Exp(-years / lifetime);
        return kept * stock + (1 - kept) * lifetime * inflow;
    }
}

[Module("test.gas_climate", "Warming and sea level from three gases, with gradients.")]
internal sealed class GenericGasClimate : GenericModule
{
    private readonly GasClimate _ports = new();
    private readonly StateList _state = new("state", "1", "All stocks.") { Length = GasClimate.InitialState.Length };

    [Phase]
    public void Advance<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        Span<T> state = step.Write(_state);
        for (int stock = 0; stock < state.Length; stock++)
        {
            state[stock] = step.IsFirst ? GasClimate.InitialState[stock] : step.Previous(_state)[stock];
        }

        if (!step.IsFirst)
        {
            T carbon = step.Previous(_ports.Carbon);
            GasClimate.Advance(state, carbon, step.Previous(_ports.Methane), step.Previous(_ports.Nitrous), step.Years);
        }

        step[_ports.Warming] = state[4];
        step[_ports.SeaLevel] = state[5];
    }
}

/// <summary>It cannot save its state, which a search must not need.</summary>
[Module("test.plain_gas_climate", "Warming and sea level from three gases, without gradients.")]
internal sealed class PlainGasClimate : PlainModule
{
    private readonly GasClimate _ports = new();
    private Float64[] _state = [];

    public override void Advance(PlainStep step)
    {
        if (step.IsFirst)
        {
            _state = [.. GasClimate.InitialState.Select(value => (Float64)value)];
        }
        else
        {
            double carbon = step.Previous(_ports.Carbon);
            GasClimate.Advance<Float64>(
                _state,
                carbon,
                step.Previous(_ports.Methane),
                step.Previous(_ports.Nitrous),
                step.Years
            );
        }

        step[_ports.Warming] = _state[4].Value;
        step[_ports.SeaLevel] = _state[5].Value;
    }

    public override byte[] Save() => throw new NotSupportedException("This module cannot be saved.");
}

[Module("test.other_gases", "Methane and nitrous oxide that fall with the abatement of CO2.")]
internal sealed class OtherGases : GenericModule
{
    private readonly Input _abatement = new("control_rate", "1", QuantityKind.Flow, "The share that is abated.");
    private readonly Output _methane = new("emissions_ch4", "Mt CH4/yr", QuantityKind.Flow, "Methane.");
    private readonly Output _nitrous = new("emissions_n2o", "Mt N2O/yr", QuantityKind.Flow, "Nitrous oxide.");

    [Phase]
    public void Emit<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        step[_methane] = 380 * (1 - 0.6 * step[_abatement]);
        step[_nitrous] = 10 * (1 - 0.4 * step[_abatement]);
    }
}
