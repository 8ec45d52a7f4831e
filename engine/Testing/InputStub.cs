namespace CouplingEngine.Testing;

/// <summary>
/// Gives a module that is checked alone whatever it reads: a typical value for each unit, rising through the run.
/// </summary>
internal sealed class InputStub(IEnumerable<Input> wanted) : PlainModule
{
    private const string Name = "check.stand_in";
    private const int UsualStart = 2000;
    private const int UsualStep = 5;
    private const int PeriodsOfShortRun = 8;
    private const int YearsOfLongRun = 200;

    /// <summary>
    /// Roughly the early 21st century. The unit <c>1</c> is mostly a share, and any other has the value 1.
    /// </summary>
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

    private static readonly Grid Globe = MakeGlobe();

    /// <summary>An indexed one is here as its template.</summary>
    private readonly Output[] _outputs = [.. wanted.DistinctBy(Families.BaseName).Select(OutputFor)];

    /// <summary>Scales every output, so that runs can differ in their fields too.</summary>
    public Parameter Level { get; } = new("level", "1", "The factor on all outputs.") { Default = 1 };

    protected internal override IEnumerable<Declaration> ExtraDeclarations => _outputs;

    /// <summary>
    /// A config that runs a module with its default preset, and a catalog that has the stub for its inputs.
    /// </summary>
    /// <param name="isLong">Whether it lasts two centuries, and not a few periods.</param>
    public static ModelSource Around(ModuleEntry module, bool isLong)
    {
        var origin = new Origin(module.Name);
        ConfigNode empty = ConfigNode.Empty(origin);
        ConfigNode moduleEntry = empty.With("use", ConfigNode.Of(module.Name, origin));
        ConfigNode stubEntry = empty.With("use", ConfigNode.Of(Name, origin));

        // Which inputs a module has can depend on its settings and its clock.
        var choice = new ModuleChoice("checked", moduleEntry, new ModuleCatalog([module], []));
        ConfigNode labels = ChooseLabels(choice, origin);
        var dimensions = new ModelDimensions(new ConfigKeys { Dimensions = labels }, [choice]);
        Clock clock = ChooseClock(choice, dimensions, isLong);
        var conversions = new UnitConversions(choice.Preset?.Conversions ?? empty);
        Input[] inputs = [.. new Component(0, choice, clock, conversions, dimensions).Declarations.OfType<Input>()];

        ConfigNode time = empty
            .With("start", ConfigNode.Of(clock.Start, origin))
            .With("end", ConfigNode.Of(clock.End, origin))
            .With("step", ConfigNode.Of(clock.Step, origin));
        ConfigNode modules = empty.With(choice.Name, moduleEntry).With("stand_in", stubEntry);
        var stub = new ModuleEntry(Name, Description: "", DefaultPreset: null, module.Plugin, () =>
            new InputStub(inputs)
        );
        return new ModelSource(
            empty.With("time", time).With("modules", modules).With(DimensionTable.Key, labels),
            new ModuleCatalog([module, stub], [])
        );
    }

    public override void Advance(PlainStep step)
    {
        double rise = 1 + 0.5 * step.Period / step.Clock.Periods;
        foreach (Output output in _outputs.SelectMany(Families.Elements).Cast<Output>())
        {
            double value = step[Level] * TypicalIn(Unit.Parse(output.Unit)) * rise * FactorOfLabel(output);
            if (output.Kind == QuantityKind.Field)
            {
                step.Write(output, FieldAround(value));
            }
            else if (output.Kind != QuantityKind.Scalar || step.IsLast)
            {
                step[output] = value;
            }
        }
    }

    /// <summary>Labels differ, so that no comparison between two of them rests on a tie.</summary>
    private static double FactorOfLabel(Output output)
    {
        if (output.Family is not { } family)
        {
            return 1;
        }

        int position = family.Labels.TakeWhile(label => label != output.Label).Count();
        return 1 - 0.2 * position / family.Count;
    }

    private static Output OutputFor(Input input)
    {
        var output = new Output(input.BaseName(), input.Unit, input.Kind, input.Description);
        return input.Family is { } family ? (Output)new Indexed<Output>(family.Dimension, output).Template : output;
    }

    /// <summary>Labels for each of the module's dimensions for which its preset has no table.</summary>
    private static ConfigNode ChooseLabels(ModuleChoice choice, Origin origin)
    {
        var declared = choice.Reflected.Families.Select(family => family.Dimension.Name);
        ConfigNode dimensions = ConfigNode.Empty(origin);
        foreach (string dimension in declared.Except(choice.PresetTables.Select(table => table.Dimension)))
        {
            IEnumerable<ConfigNode> labels = LabelsFor(choice, dimension).Select(label => ConfigNode.Of(label, origin));
            dimensions = dimensions.With(dimension, ConfigNode.Of(labels, origin));
        }

        return dimensions;
    }

    /// <summary>Those by which the preset states values, or else two that are made up.</summary>
    private static string[] LabelsFor(ModuleChoice choice, string dimension)
    {
        string[] stated =
        [
            .. choice
                .Reflected.Configurable.Where(key => key.Family?.Dimension.Name == dimension)
                .Select(key => choice.Values[key.Name])
                .OfType<ConfigNode>()
                .Select(value => ValuesByLabel.IsComplete(value) ? value["values"]! : value)
                .Where(ValuesByLabel.IsByLabel)
                .SelectMany(value => value.Keys)
                .Except([IndexedName.EveryLabel]),
        ];
        return stated.Length > 0 ? stated : ["North", "South"];
    }

    /// <summary>Cells of ten degrees, each with the Earth's share of land.</summary>
    private static Grid MakeGlobe()
    {
        const int Columns = 36;
        const int Rows = 18;
        double[] longitudeEdges = [.. Enumerable.Range(0, Columns + 1).Select(column => 10.0 * column)];
        double[] latitudeEdges = [.. Enumerable.Range(0, Rows + 1).Select(row => 10.0 * row - 90)];
        double[] landShares = [.. Enumerable.Repeat(0.3, Columns * Rows)];
        return new Grid(longitudeEdges, latitudeEdges, landShares);
    }

    /// <summary>A field that rises over the cells from half of a value to one and a half times it.</summary>
    private static Field FieldAround(double value)
    {
        var values = Enumerable.Range(0, Globe.Cells).Select(cell => value * (0.5 + (double)cell / Globe.Cells));
        return new Field(Globe, [.. values]);
    }

    private static Clock ChooseClock(ModuleChoice choice, ModelDimensions dimensions, bool isLong)
    {
        int step = choice.Values["step"]?.WholeNumber ?? choice.Reflected.Module.DefaultStep ?? UsualStep;
        int start = choice.Values["start"]?.WholeNumber ?? LastYearWithInitialValues(choice, dimensions) ?? UsualStart;
        int periods = isLong ? YearsOfLongRun / step + 1 : PeriodsOfShortRun;
        return new Clock(start, step, periods);
    }

    /// <summary>Of the parameters that the preset gives by year, the last year that all of them reach.</summary>
    private static int? LastYearWithInitialValues(ModuleChoice choice, ModelDimensions dimensions)
    {
        var configurator = new IndexedConfigurator(choice, dimensions);
        configurator.Expand(choice.Reflected);

        IEnumerable<ParameterBase> parameters = choice.Reflected.Declarations.OfType<ParameterBase>();
        IEnumerable<ConfigNode> values = parameters.Select(configurator.ValueOf).OfType<ConfigNode>();
        IEnumerable<ConfigNode> numbers = values.Select(value => value.IsObject ? value["values"] ?? value : value);
        return numbers.Where(value => value.IsObject).Min(value => (int?)value.ByYear().Keys.Max());
    }

    private static double TypicalIn(Unit unit)
    {
        foreach (var (typicalUnit, value) in Typical)
        {
            Unit ratio = Unit.Parse(typicalUnit) / unit;
            if (ratio.Dimensions.Count == 0)
            {
                return value * ratio.Scale;
            }
        }

        return 1;
    }
}
