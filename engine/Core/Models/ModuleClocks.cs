using CouplingEngine.Core.Config;
using CouplingEngine.Core.Formulas;

namespace CouplingEngine.Core.Models;

/// <summary>
/// Gives each module its clock. A year comes from the module's config, else from <c>time</c>, else from its preset,
/// else from the leading module: the first that states an end, usually the economy.
/// </summary>
internal sealed class ModuleClocks(ConfigKeys config, IReadOnlyList<ModuleChoice> modules)
{
    /// <summary>In years.</summary>
    public const int ShortestStep = 1;

    /// <summary>In years.</summary>
    public const int LongestStep = 1000;

    private readonly ModuleChoice? _leader = FindLeader(modules);

    private IEnumerable<PrescribedInput> PrescribedPaths =>
        config.Inputs.Values.SelectMany(entry => entry.Paths).Select(labeled => labeled.Path);

    public static int? ReadYear(ConfigNode? node) => ReadWholeNumber(node, Binder.FirstYear, Binder.LastYear);

    public static int? ReadStep(ConfigNode? node) => ReadWholeNumber(node, ShortestStep, LongestStep);

    /// <summary>
    /// Every year that a period of a module covers, or that a formula states. Formulas alone follow <c>time</c>, else
    /// their own years, else the prescribed inputs.
    /// </summary>
    public YearRange YearsOfRun(IReadOnlyList<FormulaEntry> formulas)
    {
        Clock[] clocks = [.. modules.Select(ClockOf)];
        int? first = clocks.Min(clock => (int?)clock.Start) ?? config.Time.Start;
        int? last = clocks.Max(clock => (int?)(clock.End + clock.Step - 1)) ?? config.Time.End;
        first = formulas.Select(formula => formula.Start).Append(first).Min();
        last = formulas.Select(formula => formula.End).Append(last).Max();
        first ??= PrescribedPaths.Min(input => input.FirstYear) ?? throw MissingYearError("start");
        last ??= PrescribedPaths.Max(input => input.LastYear) ?? throw MissingYearError("end");
        if (last < first)
        {
            throw config.Error("time", $"the run would end in {last}, before it starts in {first}. Set a later 'end'.");
        }

        return new YearRange(first.Value, last.Value);
    }

    public Clock ClockOf(ModuleChoice module)
    {
        int start = StartOf(module);
        int end = EndOf(module);
        int step = StepOf(module);
        if (end < start)
        {
            string message =
                $"'{module.Name}' would end in {end}, before it starts in {start}. "
                + "Set a later 'end' or an earlier 'start'.";
            throw module.ErrorLocationOf("end").Error(message);
        }

        CheckThatPresetFitsStep(module, step);

        // The last period begins at or after the end, so that stocks are known up to it.
        int stepsToEnd = (end - start + step - 1) / step;
        return new Clock(start, step, periods: stepsToEnd + 1);
    }

    private static ModuleChoice? FindLeader(IReadOnlyList<ModuleChoice> modules) =>
        modules.FirstOrDefault(module => module.Preset?.Values["end"] is not null)
        ?? modules.FirstOrDefault(module => module.Values["end"] is not null);

    /// <summary>Where nothing states a start, it is the first year that all prescribed inputs cover.</summary>
    private int StartOf(ModuleChoice module) =>
        StatedYear(module, "start", config.Time.Start)
        ?? PrescribedPaths.Max(input => input.FirstYear)
        ?? throw MissingYearError("start");

    /// <summary>Where nothing states an end, it is the last year that all prescribed inputs cover.</summary>
    private int EndOf(ModuleChoice module) =>
        StatedYear(module, "end", config.Time.End)
        ?? PrescribedPaths.Min(input => input.LastYear)
        ?? throw MissingYearError("end");

    private int StepOf(ModuleChoice module) =>
        OwnStep(module) ?? config.Time.Step ?? LeadersStep() ?? modules.Min(OwnStep) ?? ShortestStep;

    private int? LeadersStep() => _leader is null ? null : OwnStep(_leader);

    private int? StatedYear(ModuleChoice module, string key, int? yearOfRun) =>
        ReadYear(module.Config[key])
        ?? yearOfRun
        ?? ReadYear(module.Values[key])
        ?? ReadYear(_leader?.Values[key])
        ?? modules.Min(other => ReadYear(other.Values[key]));

    private InputException MissingYearError(string key) =>
        config.Error(
            "time",
            $"nothing says when the run should {key}. "
                + """Add "time": { "start": 2000, "end": 2100 } with your years."""
        );

    private static int? OwnStep(ModuleChoice module) =>
        ReadStep(module.Values["step"]) ?? module.Reflected.Module.DefaultStep;

    private static int? ReadWholeNumber(ConfigNode? node, int min, int max)
    {
        if (node is null)
        {
            return null;
        }

        int number = node.WholeNumber;

        // Called for its check of the range alone.
        node.NumberWithin(min, max);
        return number;
    }

    /// <summary>Refuses a step other than the preset's while a coefficient fitted to that step remains.</summary>
    private static void CheckThatPresetFitsStep(ModuleChoice module, int step)
    {
        ConfigNode? statedStep = module.Config["step"];
        ConfigNode? presetStep = module.Preset?.Values["step"];
        if (statedStep is null || presetStep is null || presetStep.WholeNumber == step)
        {
            return;
        }

        IEnumerable<ParameterBase> parameters = module.Reflected.Declarations.OfType<ParameterBase>();
        ParameterBase[] stale = [.. parameters.Where(parameter => IsCalibratedForPresetStep(module, parameter))];
        if (stale.Length > 0)
        {
            string names = string.Join(", ", stale.Select(parameter => parameter.Name));
            throw statedStep.Error(
                $"preset '{module.Preset!.Name}' is calibrated for steps of {presetStep} years. "
                    + "Remove 'step', since modules may run on different ones, "
                    + $"or give values for {step} years: {names}."
            );
        }
    }

    private static bool IsCalibratedForPresetStep(ModuleChoice module, ParameterBase parameter)
    {
        bool isFromPreset = module.Values[parameter.Name] is not null && module.Config[parameter.Name] is null;
        return isFromPreset && parameter.Unit.Contains("step");
    }
}
