using System.Collections.Concurrent;

namespace CouplingEngine.Engine.Tests.Heavy;

/// <summary>
/// The carbon cycle, climate and damage of DICE-2016R (Nordhaus 2017) as a plain module that holds any run of those
/// parts, and can have faults in its warming.
/// </summary>
[Module("test.dice_parts", "Parts of DICE-2016R, without gradients.")]
internal sealed class DiceParts : PlainModule
{
    /// <summary>The runs that have begun, by the setting <c>counter</c>.</summary>
    public static readonly ConcurrentDictionary<string, int> RunsBegun = new();

    private readonly Setting<string> _parts = new("parts", "Any of carbon, climate and damage.");
    private readonly Setting<bool> _readsWholePath = new("whole", false, "Whether it reads all periods at once.");
    private readonly Setting<string> _counter = new("counter", "", "The key under which its runs are counted.");

    private readonly Parameter _sensitivity = Optional("sensitivity", 3.1);
    private readonly Parameter _jump = Optional("jump", 0);
    private readonly Parameter _threshold = Optional("threshold", 3);
    private readonly Parameter _release = Optional("release", 0);
    private readonly Parameter _rounding = Optional("rounding", 0);
    private readonly Parameter _noise = Optional("noise", 0);
    private readonly Parameter _unseededNoise = Optional("unseeded_noise", 0);
    private readonly Parameter _failsAbove = Optional("fails_above", 100);
    private readonly Parameter _failsBelow = Optional("fails_below", -100);
    private readonly Series _otherForcing = new("other_forcing", "W/m2", "Not of CO2.") { Default = 0 };

    private readonly Input[] _stepwiseInputs = CreateInputs(Reach.Previous, Reach.Current);
    private readonly Input[] _wholeInputs = CreateInputs(Reach.Whole, Reach.Whole);
    private readonly Output[] _outputs =
    [
        new("concentration", "GtC", QuantityKind.Stock, "Carbon in the air."),
        new("temperature", "K", QuantityKind.Stock, "Mean warming."),
        new("loss_share", "1", QuantityKind.Stock, "The share of output that is lost."),
    ];

    private Input _input = null!;
    private double[] _carbon = [];
    private double _surface;
    private double _deep;
    private bool _hasTipped;

    protected override IEnumerable<Declaration> ExtraDeclarations => [.. _stepwiseInputs, .. _wholeInputs, .. _outputs];

    protected override int? DefaultStep => 5;

    public override void Advance(PlainStep step)
    {
        if (step.IsFirst)
        {
            RunsBegun.AddOrUpdate(_counter.Value, 1, (_, runs) => runs + 1);
            _carbon = [851, 460, 1740];
            _surface = 0.85;
            _deep = 0.0068;
            _hasTipped = false;
        }

        double value = _outputs[0].InUse ? Carbon(step) : step[_input];
        if (_outputs[0].InUse)
        {
            step[_outputs[0]] = value;
        }

        if (_outputs[1].InUse)
        {
            value = Warming(step, value);
            step[_outputs[1]] = value;
        }

        if (_outputs[2].InUse)
        {
            step[_outputs[2]] = 0.00236 * value * value;
        }
    }

    public override byte[] Save() => [.. _carbon.Append(_surface).Append(_deep).SelectMany(BitConverter.GetBytes)];

    public override void Restore(PlainStep step, ReadOnlySpan<byte> state)
    {
        double[] values = [.. state.ToArray().Chunk(sizeof(double)).Select(bytes => BitConverter.ToDouble(bytes))];
        _carbon = values[..3];
        _surface = values[3];
        _deep = values[4];
    }

    protected override void Configure(Clock clock)
    {
        string[] names = ["carbon", "climate", "damage"];
        foreach (var (name, output) in names.Zip(_outputs))
        {
            output.InUse = _parts.Value.Contains(name);
        }

        _input = (_readsWholePath.Value ? _wholeInputs : _stepwiseInputs)[
            Array.FindIndex(_outputs, part => part.InUse)
        ];
        foreach (Input input in _stepwiseInputs.Concat(_wholeInputs))
        {
            input.InUse = input == _input;
        }

        _otherForcing.InUse = _outputs[1].InUse;
    }

    private static Parameter Optional(string name, double value) => new(name, "1", "Of a fault.") { Default = value };

    private static Input[] CreateInputs(Reach ofFlow, Reach ofStock) =>
        [
            new("emissions_total", "GtC/yr", QuantityKind.Flow, "CO2.") { Reach = ofFlow },
            new("concentration", "GtC", QuantityKind.Stock, "Carbon in the air.") { Reach = ofStock },
            new("temperature", "K", QuantityKind.Stock, "Mean warming.") { Reach = ofStock },
        ];

    private double Carbon(PlainStep step)
    {
        if (!step.IsFirst)
        {
            double uptake = 0.12 * (_carbon[0] - 588.0 / 360 * _carbon[1]);
            double sinking = 0.007 * (_carbon[1] - 360.0 / 1720 * _carbon[2]);
            _hasTipped |= _surface > step[_threshold];
            double released = _hasTipped ? step[_release] : 0;
            _carbon[0] += step.Years * (step.Previous(_input) + released) - uptake;
            _carbon[1] += uptake - sinking;
            _carbon[2] += sinking;
        }

        return _carbon[0];
    }

    private double Warming(PlainStep step, double carbon)
    {
        if (!step.IsFirst)
        {
            double forcing = 3.6813 * Math.Log2(carbon / 588) + step[_otherForcing];
            double difference = _surface - _deep;
            _surface += 0.1005 * (forcing - 3.6813 / step[_sensitivity] * _surface - 0.088 * difference);
            _deep += 0.025 * difference;
        }

        if (_surface > step[_failsAbove] || (step.IsLast && _surface < step[_failsBelow]))
        {
            throw new InvalidOperationException("The warming is out of range.");
        }

        // Like the noise of a chaotic model, this repeats for the same inputs, and differs for any others.
        double chaos = Math.Sqrt(2) * Math.Sin(1e9 * _surface);
        double unseeded = Math.Sqrt(12) * (Random.Shared.NextDouble() - 0.5);
        double jump = _surface > step[_threshold] ? step[_jump] : 0;
        double warming = _surface + jump + step[_noise] * chaos + step[_unseededNoise] * unseeded;
        return step[_rounding] == 0 ? warming : step[_rounding] * Math.Round(warming / step[_rounding]);
    }
}
