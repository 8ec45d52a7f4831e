namespace CouplingEngine.Testing;

/// <summary>Gives a module that is checked alone whatever it reads: a typical value for each unit, rising through the run.</summary>
internal sealed class InputStub(IEnumerable<Input> wanted) : PlainModule
{
    private const string Name = "check.stand_in";
    private const int FewPeriods = 8,
        UsualStart = 2000,
        Centuries = 200;

    /// <summary>Roughly the early 21st century. The unit <c>1</c> is mostly a share, and any other has the value 1.</summary>
    private static readonly (string Unit, double Value)[] Typical =
    [
        ("K", 1.5),
        ("W/m2", 2.5),
        ("GtC", 850),
        ("ppm", 400),
        ("GtC/yr", 10),
        ("trillion USD", 200),
        ("trillion USD/yr", 100),
        ("Sv", 15),
        ("1", 0.05),
    ];

    private static readonly Grid Globe = new(
        [.. Enumerable.Range(0, 37).Select(column => 10.0 * column)],
        [.. Enumerable.Range(0, 19).Select(row => 10.0 * row - 90)],
        [.. Enumerable.Repeat(0.3, 36 * 18)]
    );

    private readonly Output[] _outputs =
    [
        .. wanted.Select(input => new Output(input.Name, input.Unit, input.Kind, input.Description)),
    ];

    /// <summary>Scales every output, so that runs can differ in their fields too.</summary>
    public Parameter Level { get; } = new("level", "1", "The factor on all outputs.") { Default = 1 };

    protected internal override IEnumerable<Declaration> ExtraDeclarations => _outputs;

    /// <summary>A run of a module with its default preset, and a catalog that has its stand-in.</summary>
    /// <param name="isLong">Whether it lasts two centuries, not a few periods.</param>
    public static (ConfigNode Config, ModuleCatalog Catalog) Around(ModuleEntry module, bool isLong)
    {
        var origin = new Origin(module.Name);
        ConfigNode none = ConfigNode.Empty(origin),
            own = none.With("use", ConfigNode.Of(module.Name, origin));
        var choice = new ModuleChoice("checked", own, new ModuleCatalog([module], []));
        int step = choice.Values["step"]?.WholeNumber ?? choice.Reflected.Module.DefaultStep ?? 5;
        var clock = new Clock(StartOf(choice), step, isLong ? Centuries / step + 1 : FewPeriods);
        var conversions = new UnitConversions(choice.Preset?.Conversions ?? none);
        Input[] inputs = [.. new Component(0, choice, clock, conversions).Declarations.OfType<Input>()];

        ConfigNode time = none.With("start", ConfigNode.Of(clock.Start, origin))
            .With("end", ConfigNode.Of(clock.End, origin))
            .With("step", ConfigNode.Of(clock.Step, origin));
        ConfigNode modules = none.With(choice.Name, own)
            .With("stand_in", none.With("use", ConfigNode.Of(Name, origin)));
        return (
            none.With("time", time).With("modules", modules),
            new ModuleCatalog([module, new ModuleEntry(Name, "", null, module.Plugin, () => new InputStub(inputs))], [])
        );
    }

    public override void Advance(PlainStep step)
    {
        bool isLast = step.IsLast;
        foreach (Output output in _outputs.Where(output => output.Kind != QuantityKind.Scalar || isLast))
        {
            double value =
                step[Level] * TypicalIn(Unit.Parse(output.Unit)) * (1 + 0.5 * step.Period / step.Clock.Periods);
            if (output.Kind == QuantityKind.Field)
            {
                step.Write(
                    output,
                    new Field(
                        Globe,
                        [.. Enumerable.Range(0, Globe.Cells).Select(cell => value * (0.5 + (double)cell / Globe.Cells))]
                    )
                );
            }
            else
            {
                step[output] = value;
            }
        }
    }

    /// <summary>The preset's start, or else a year for which it knows the initial values.</summary>
    private static int StartOf(ModuleChoice choice) =>
        choice.Values["start"]?.WholeNumber
        ?? choice
            .Reflected.Declarations.OfType<ParameterBase>()
            .Select(parameter => choice.Values[parameter.Name])
            .Where(value => value is { IsObject: true })
            .Min(value => (int?)value!.ByYear().Keys.Max())
        ?? UsualStart;

    private static double TypicalIn(Unit unit) =>
        Typical
            .Select(typical => (Ratio: Unit.Parse(typical.Unit) / unit, typical.Value))
            .Where(typical => typical.Ratio.Dimensions.Count == 0)
            .Select(typical => typical.Value * typical.Ratio.Scale)
            .FirstOrDefault(1);
}
