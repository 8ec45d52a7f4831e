using CouplingEngine.Core.Config;

namespace CouplingEngine.Core.Models;

/// <summary>
/// Gives each module its clock. A year comes from the module's config, else from <c>time</c>, else from its preset,
/// else from the leading module: the first that states an end, usually the economy.
/// </summary>
internal sealed class ModuleClocks(ConfigKeys config, IReadOnlyList<ModuleChoice> modules)
{
    private readonly ModuleChoice? _leader = modules.FirstOrDefault(module => module.Preset?.Values["end"] is not null)
        ?? modules.FirstOrDefault(module => module.Values["end"] is not null);

    public Clock ClockOf(ModuleChoice module)
    {
        int start = Year(
            module,
            "start",
            config.Time.Start,
            input => input.Values.Years.Count > 0 ? input.Values.Years[0] : null,
            Enumerable.Max
        );
        int end = Year(
            module,
            "end",
            config.Time.End,
            input => input.Values.Years.Count > 0 ? input.Values.Years[^1] : null,
            Enumerable.Min
        );
        int step = OwnStep(module)
            ?? config.Time.Step
            ?? (_leader is null ? null : OwnStep(_leader))
            ?? modules.Min(OwnStep)
            ?? 1;
        if (end < start)
        {
            throw module
                .PlaceOf("end")
                .Error(
                    $"'{module.Name}' would end in {end}, before it starts in {start}. Set a later 'end' or an earlier 'start'."
                );
        }

        RefuseUncalibratedStep(module, step);
        // The last period begins at or after the end, so that stocks are known up to it.
        return new Clock(start, step, (end - start + step - 1) / step + 1);
    }

    private static int? OwnStep(ModuleChoice module) =>
        Whole(module.Values["step"], 1, 1000) ?? module.Reflected.Module.DefaultStep;

    private static int? Whole(ConfigNode? node, int min, int max) =>
        node is null ? null : Math.Min(node.WholeNumber, (int)node.NumberWithin(min, max));

    private static int? Year(ConfigNode? node) => Whole(node, Binder.FirstYear, Binder.LastYear);

    private static void RefuseUncalibratedStep(ModuleChoice module, int step)
    {
        if (
            module.Config["step"] is not { } changed
            || module.Preset?.Values["step"] is not { } calibrated
            || calibrated.WholeNumber == step
        )
        {
            return;
        }

        string[] stale =
        [
            .. module
                .Reflected.Declarations.OfType<ParameterBase>()
                .Where(parameter =>
                    parameter.Unit.Contains("step")
                    && module.Values[parameter.Name] is not null
                    && module.Config[parameter.Name] is null
                )
                .Select(parameter => parameter.Name),
        ];
        if (stale.Length > 0)
        {
            throw changed.Error(
                $"preset '{module.Preset.Name}' is calibrated for steps of {calibrated} years. Remove 'step', since modules may run on "
                    + $"different ones, or give values for {step} years: {string.Join(", ", stale)}."
            );
        }
    }

    private int Year(
        ModuleChoice module,
        string key,
        int? ofRun,
        Func<PrescribedInput, int?> ofInput,
        Func<IEnumerable<int?>, int?> shared
    ) =>
        Year(module.Config[key])
        ?? ofRun
        ?? Year(module.Values[key])
        ?? Year(_leader?.Values[key])
        ?? modules.Min(other => Year(other.Values[key]))
        ?? shared(config.Inputs.Values.Select(ofInput))
        ?? throw config.Error(
            "time",
            $$"""nothing says when the run should {{key}}. Add "time": { "start": 2000, "end": 2100 } with your years."""
        );
}
