namespace CouplingEngine.Testing;

/// <summary>All that it takes to build a model.</summary>
internal sealed record ModelSource(ConfigNode Config, ModuleCatalog Catalog);

/// <summary>
/// A model around the module that is checked, with a plan from that module's parameters and inputs to its outputs. A
/// variant is one set of values for those.
/// </summary>
internal sealed class TestModel
{
    /// <summary>
    /// The variant that the config describes. Each other moves every number a little, in its own way.
    /// </summary>
    public const int UsualVariant = 0;

    /// <summary>How far a variant moves a number at most, as a share of its scale.</summary>
    private const double LargestChange = 0.01;

    /// <summary>Is added to an output's size, so that a tolerance allows something where the output is zero.</summary>
    private const double SmallestSize = 1e-3;

    private readonly ModelSource _source;

    private TestModel(ModelSource source, string name, ProgressMonitor monitor, VariedNumber[]? variedNumbers = null)
    {
        _source = source;
        Monitor = monitor;
        Model model = Model.Build(source.Config, source.Catalog);
        Subject = model.Components.First(component => component.Name == name);
        Outputs = [.. model.Quantities.Where(quantity => quantity.Owner == Subject)];
        VariedNumbers = variedNumbers ?? VariedNumber.FindAll(model, Subject, Outputs, monitor);
        Plan = new Plan(model, VariedNumbers.Select(number => number.Independent), model.SlotsOf(Outputs));
    }

    /// <summary>The module that is checked.</summary>
    public Component Subject { get; }

    public Quantity[] Outputs { get; }

    /// <summary>In the order of the plan's independent variables.</summary>
    public VariedNumber[] VariedNumbers { get; }

    public Plan Plan { get; }

    public ProgressMonitor Monitor { get; }

    /// <summary>The config's model if it uses the module, and else the module alone on typical inputs.</summary>
    public static TestModel Create(
        ModuleEntry module,
        ModuleCatalog catalog,
        ConfigNode? config,
        ProgressMonitor monitor
    )
    {
        if (config is not null && NameIn(config, module) is not null)
        {
            return Build(new ModelSource(config, catalog));
        }

        try
        {
            return Build(InputStub.Around(module, isLong: false));
        }
        catch (InputException)
        {
            // Its settings may name years that a short run does not reach.
            return Build(InputStub.Around(module, isLong: true));
        }

        TestModel Build(ModelSource source) => new(source, NameIn(source.Config, module)!, monitor);
    }

    /// <summary>The name under which a config uses a module, if it does.</summary>
    public static string? NameIn(ConfigNode config, ModuleEntry module) =>
        config["modules"]?.Members.FirstOrDefault(entry => entry.Value["use"]?.Text == module.Name).Key;

    /// <summary>The same model on new instances of its modules, as on another machine.</summary>
    public TestModel WithNewInstances() => new(_source, Subject.Name, Monitor, VariedNumbers);

    public ForwardRun NewRun() => new(Plan, Monitor);

    /// <summary>The value of each varied number in a variant.</summary>
    public double[] ValuesOf(int variant)
    {
        if (variant == UsualVariant)
        {
            return [.. VariedNumbers.Select(number => number.Usual)];
        }

        var random = new Random(variant);
        return [.. VariedNumbers.Select(Move)];

        double Move(VariedNumber number)
        {
            double share = LargestChange * (2 * random.NextDouble() - 1);
            return number.Clamp(number.Usual + share * number.Scale);
        }
    }

    /// <summary>The outputs of a variant, from a run of its own.</summary>
    public double[] ResultsOf(int variant)
    {
        using ForwardRun run = NewRun();
        return ResultsOf(variant, run);
    }

    /// <summary>The outputs of a variant, one number for each of the plan's targets.</summary>
    public double[] ResultsOf(int variant, ForwardRun run)
    {
        run.Evaluate(ValuesOf(variant));
        return [.. Plan.Targets.Select(NumberAt)];

        double NumberAt(int slot)
        {
            Field? field = run.FieldAt(slot);
            return field is null ? run[slot] : Checksum(field);
        }
    }

    /// <summary>Says where two results first differ, if they do.</summary>
    /// <param name="tolerance">As a share of the output's largest value.</param>
    public string? Difference(double[] expected, double[] found, double tolerance = 0)
    {
        int target = 0;
        foreach (Quantity output in Outputs)
        {
            int[] periods = [.. Plan.Model.PeriodsOf(output)];
            double size = expected.Skip(target).Take(periods.Length).Max(Math.Abs) + SmallestSize;
            foreach (int period in periods)
            {
                bool agrees = Math.Abs(expected[target] - found[target]) <= tolerance * size;
                if (!agrees)
                {
                    string year = output.Kind == QuantityKind.Scalar ? "" : $" of {output.Clock.Year(period)}";
                    return $"'{output.Name}'{year} is {found[target]} in place of {expected[target]}";
                }

                target++;
            }
        }

        return null;
    }

    /// <summary>A sum in which every cell has another weight, so that it changes with any of them.</summary>
    private static double Checksum(Field field) =>
        field.Values.ToArray().Select((value, cell) => value * (cell + 1)).Sum();
}
