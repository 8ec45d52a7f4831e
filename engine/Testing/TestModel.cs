namespace CouplingEngine.Testing;

/// <summary>A number that the checks vary, and its name for messages.</summary>
/// <param name="Usual">The independent variable's value in the run that the config describes.</param>
/// <param name="Scale">The size of what it moves.</param>
internal sealed record VariedNumber(
    string Name,
    IndependentVariable Independent,
    double Usual,
    double Scale,
    double Min = double.NegativeInfinity,
    double Max = double.PositiveInfinity
);

/// <summary>A model around the module that is checked, with a plan from that module's parameters and inputs to its outputs.</summary>
internal sealed class TestModel
{
    private readonly Func<Model> _build;

    private TestModel(Func<Model> build, string name, ProgressMonitor monitor, VariedNumber[]? knobs = null)
    {
        (_build, Monitor) = (build, monitor);
        Model model = build();
        Subject = model.Components.First(component => component.Name == name);
        Outputs = [.. model.Quantities.Where(quantity => quantity.Owner == Subject)];
        Knobs = knobs ?? [.. FindKnobs(model)];
        Plan = new Plan(model, Knobs.Select(knob => knob.Independent), model.SlotsOf(Outputs));
    }

    public Component Subject { get; }

    public Quantity[] Outputs { get; }

    public VariedNumber[] Knobs { get; }

    public Plan Plan { get; }

    public ProgressMonitor Monitor { get; }

    public static TestModel Of(ModuleEntry module, ModuleCatalog catalog, ConfigNode? config, ProgressMonitor monitor)
    {
        if (config is not null && NameIn(config, module) is not null)
        {
            return Within((config, catalog));
        }

        try
        {
            return Within(InputStub.Around(module, isLong: false));
        }
        catch (InputException)
        {
            // Its settings may name years that a short run does not reach.
            return Within(InputStub.Around(module, isLong: true));
        }

        TestModel Within((ConfigNode Config, ModuleCatalog Catalog) setting) =>
            new(() => Model.Build(setting.Config, setting.Catalog), NameIn(setting.Config, module)!, monitor);
    }

    /// <summary>The name under which a config uses a module, if it does.</summary>
    public static string? NameIn(ConfigNode config, ModuleEntry module) =>
        config["modules"]?.Members.FirstOrDefault(entry => entry.Value["use"]?.Text == module.Name).Key;

    /// <summary>The same on new instances, as on another machine.</summary>
    public TestModel Anew() => new(_build, Subject.Name, Monitor, Knobs);

    /// <summary>The independent variables of a run: 0 is the usual one, and each other moves every knob by up to a percent in its own way.</summary>
    public double[] Independents(int variant)
    {
        var random = new Random(variant);
        return
        [
            .. Knobs.Select(knob =>
                variant == 0
                    ? knob.Usual
                    : Math.Clamp(knob.Usual + 0.01 * (2 * random.NextDouble() - 1) * knob.Scale, knob.Min, knob.Max)
            ),
        ];
    }

    public ForwardRun NewRun() => new(Plan, Monitor);

    /// <summary>The outputs of one run, on a run of its own.</summary>
    public double[] Results(int variant)
    {
        using ForwardRun run = NewRun();
        return Results(run, variant);
    }

    /// <summary>The targets; a field counts with a sum in which every cell has another weight.</summary>
    public double[] Results(ForwardRun run, int variant)
    {
        run.Evaluate(Independents(variant));
        return
        [
            .. Plan.Targets.Select(slot =>
                run.FieldAt(slot)?.Values.ToArray().Select((value, cell) => value * (cell + 1)).Sum() ?? run[slot]
            ),
        ];
    }

    /// <summary>Says where two results first differ, if they do.</summary>
    /// <param name="tolerance">As a share of the output's largest value.</param>
    public string? Difference(double[] expected, double[] found, double tolerance = 0)
    {
        int target = 0;
        foreach (Quantity output in Outputs)
        {
            int[] periods = [.. Plan.Model.PeriodsOf(output)];
            double allowed = tolerance * (expected.Skip(target).Take(periods.Length).Max(Math.Abs) + 1e-3);
            foreach (int period in periods)
            {
                if (!(Math.Abs(expected[target] - found[target]) <= allowed))
                {
                    return $"'{output.Name}'{(output.Kind == QuantityKind.Scalar ? "" : $" of {output.Clock.Year(period)}")} is {found[target]} in place of {expected[target]}";
                }

                target++;
            }
        }

        return null;
    }

    private IEnumerable<VariedNumber> FindKnobs(Model model)
    {
        Connection[] inputs =
        [
            .. model.Connections.Where(connection => connection.Reader == Subject && connection.Source is not null),
        ];
        using var usual = new ForwardRun(
            new Plan(model, [], model.SlotsOf(inputs.Select(input => input.Source!))),
            Monitor
        );

        // A plain module's parameters stay as they are if it has inputs, since another value can cost a spin-up.
        foreach (
            ParameterRef parameter in ParameterRef
                .All(model)
                .Where(parameter => Subject.Declarations.Contains(parameter.Declaration))
        )
        {
            double scale = Subject.IsPlain && inputs.Length > 0 ? 0 : Math.Abs(parameter.Value);
            yield return new VariedNumber(
                parameter.Path[(Subject.Name.Length + 1)..],
                parameter.Independent,
                parameter.Value,
                scale,
                parameter.Declaration.Min,
                parameter.Declaration.Max
            );
        }

        if (
            inputs.Any(input => input.Input.Kind == QuantityKind.Field)
            && model.Components.FirstOrDefault(component => component.Choice.Reflected.Module is InputStub)
                is { } standIn
        )
        {
            yield return new VariedNumber(
                "level",
                ParameterRef
                    .All(model)
                    .First(parameter => standIn.Declarations.Contains(parameter.Declaration))
                    .Independent,
                1,
                1
            );
        }

        // Cutting the module off from the others also keeps its plan generic, whatever they are.
        foreach (
            Quantity quantity in inputs
                .Select(input => input.Source!)
                .Distinct()
                .Where(source => source.Kind != QuantityKind.Field && source.Owner != Subject)
        )
        {
            foreach (int period in model.PeriodsOf(quantity))
            {
                double value = usual[quantity.Slot(period)];
                yield return new VariedNumber(
                    $"{quantity.Name} of {quantity.Clock.Year(period)}",
                    IndependentVariable.Replace(quantity, period),
                    value,
                    Math.Abs(value)
                );
            }
        }

        // These never move. They make every period part of every run, also one that reads nothing that does.
        foreach (int slot in model.SlotsOf(Outputs))
        {
            yield return new VariedNumber("", new IndependentVariable(slot, VariableAction.Add), 0, 0);
        }
    }
}
