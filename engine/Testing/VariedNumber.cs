namespace CouplingEngine.Testing;

/// <summary>A number that the checks vary, and its name for messages.</summary>
/// <param name="Usual">Its value in the run that the config describes.</param>
/// <param name="Scale">The size by which its changes are measured; 0 if it stays as it is.</param>
internal sealed record VariedNumber(
    string Name,
    IndependentVariable Independent,
    double Usual,
    double Scale,
    double Min = double.NegativeInfinity,
    double Max = double.PositiveInfinity
)
{
    /// <summary>The parameters of a module, and its inputs in every period.</summary>
    public static VariedNumber[] FindAll(Model model, Component subject, Quantity[] outputs, ProgressMonitor monitor)
    {
        var ownConnections = model.Connections.Where(connection => connection.Reader == subject);
        Connection[] inputs = [.. ownConnections.Where(connection => connection.Source is not null)];
        return
        [
            .. Parameters(model, subject, hasInputs: inputs.Length > 0),
            .. LevelOfFields(model, inputs),
            .. InputValues(model, subject, inputs, monitor),
            .. model.SlotsOf(outputs).Select(Unmoved),
        ];
    }

    public double Clamp(double value) => Math.Clamp(value, Min, Max);

    private static IEnumerable<ParameterRef> ParametersOf(Component component, Model model) =>
        ParameterRef.All(model).Where(parameter => component.Declarations.Contains(parameter.Declaration));

    private static IEnumerable<VariedNumber> Parameters(Model model, Component subject, bool hasInputs)
    {
        // A plain module's parameters stay as they are if it has inputs, since another value can cost a spin-up.
        bool areHeld = subject.IsPlain && hasInputs;
        foreach (ParameterRef parameter in ParametersOf(subject, model))
        {
            string name = parameter.Path[(subject.Name.Length + 1)..];
            double scale = areHeld ? 0 : Math.Abs(parameter.Value);
            ParameterBase declared = parameter.Declaration;
            yield return new VariedNumber(
                name,
                parameter.Independent,
                parameter.Value,
                scale,
                declared.Min,
                declared.Max
            );
        }
    }

    /// <summary>A field cannot be set from outside, so it is varied by the level of the stub that gives it.</summary>
    private static IEnumerable<VariedNumber> LevelOfFields(Model model, Connection[] inputs)
    {
        bool readsField = inputs.Any(connection => connection.Input.Kind == QuantityKind.Field);
        Component? stub = model.Components.FirstOrDefault(component => component.Choice.Reflected.Module is InputStub);
        if (readsField && stub is not null)
        {
            yield return new VariedNumber("level", ParametersOf(stub, model).First().Independent, Usual: 1, Scale: 1);
        }
    }

    /// <summary>
    /// Replacing the inputs parts the module from the others, which keeps its plan generic whatever they are.
    /// </summary>
    private static IEnumerable<VariedNumber> InputValues(
        Model model,
        Component subject,
        Connection[] inputs,
        ProgressMonitor monitor
    )
    {
        Quantity[] sources = [.. inputs.Select(connection => connection.Source!).Distinct()];
        using var usual = new ForwardRun(new Plan(model, [], model.SlotsOf(sources)), monitor);
        foreach (
            Quantity source in sources.Where(source => source.Kind != QuantityKind.Field && source.Owner != subject)
        )
        {
            foreach (int period in model.PeriodsOf(source))
            {
                string name = $"{source.Name} of {source.Clock.Year(period)}";
                double value = usual[source.Slot(period)];
                yield return new VariedNumber(
                    name,
                    IndependentVariable.Replace(source, period),
                    value,
                    Math.Abs(value)
                );
            }
        }
    }

    /// <summary>
    /// Adding zero to an output makes its period part of every run, even if it reads nothing that moves.
    /// </summary>
    private static VariedNumber Unmoved(int outputSlot) =>
        new(Name: "", new IndependentVariable(outputSlot, VariableAction.Add), Usual: 0, Scale: 0);
}
