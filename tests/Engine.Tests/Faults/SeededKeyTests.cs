using System.Globalization;
using BindingFlags = System.Reflection.BindingFlags;

namespace CouplingEngine.Engine.Tests.Faults;

/// <summary>
/// In each shipped model, another value for any one parameter, series or setting changes a result or is named.
/// </summary>
public class SeededKeyTests
{
    private const int Seed = 1992;

    [Theory]
    [InlineData("dice1992:optimal")]
    [InlineData("dice2016r:optimal")]
    [InlineData("emissions-for-550ppm:retention")]
    [InlineData("emissions-for-550ppm:impulse-response")]
    [InlineData("scenario")]
    public async Task Each_key_changes_the_answer_or_is_named(string config) =>
        Assert.Empty(await SilentKeysAsync(config));

    [Theory]
    [MemberData(nameof(Models))]
    public async Task Each_key_changes_a_simulation_or_is_named(string config) =>
        Assert.Empty(
            await SilentKeysAsync(config, ["study=null", "outputs=null", "headline=null", .. FewCountries(config)])
        );

    /// <summary>
    /// One case for each set of generic modules, and each vintage of its first module, in the examples.
    /// </summary>
    public static TheoryData<string> Models()
    {
        TheoryData<string> configs = [];
        HashSet<string> seenModels = [];
        foreach (string file in Directory.GetFiles(Repository.PathOf("configs"), "*.json").Order())
        {
            foreach (Case studyCase in Experiment.Load(file).Cases)
            {
                bool qualifies = CanSimulate(studyCase) && IsGeneric(studyCase.Model);
                if (qualifies && seenModels.Add(DescribeModules(studyCase.Model)))
                {
                    configs.Add($"{Path.GetFileNameWithoutExtension(file)}:{studyCase.Name}");
                }
            }
        }

        return configs;
    }

    /// <summary>
    /// A key is set for all countries at once, so three show as much as 184, in a fraction of the time.
    /// </summary>
    private static string[] FewCountries(string config) =>
        FaultConfigs.Load(config).Cases[0].Model.Dimensions.Find("country")?.Labels.Count > 100
            ? ["""dimensions.country=["USA", "IND", "NGA"]"""]
            : [];

    /// <summary>An inversion lacks an input, and so cannot be simulated.</summary>
    private static bool CanSimulate(Case studyCase) =>
        studyCase.HasModel && studyCase.Config["study"]?["kind"]?.Text != "invert";

    private static bool IsGeneric(Model model) => !model.Components.Any(component => component.IsPlain);

    /// <summary>The vintage of the first module, and the names of all.</summary>
    private static string DescribeModules(Model model)
    {
        string? vintage = model.Components[0].Choice.Config["preset"]?.Text.Split('-')[0];
        IEnumerable<string> names = model.Components.Select(component => component.Choice.Entry.Name).Order();
        return vintage + string.Join(' ', names);
    }

    private static async Task<List<string>> SilentKeysAsync(string config, params string[] set)
    {
        var random = new Random(Seed);
        Case original = FaultConfigs.Load(config, set).Cases[0];
        StudyResult originalResult = RunWithoutWarnings(original);
        Assert.Equal(Outcome.Done, originalResult.Outcome);

        List<string> silent = [];
        foreach (Component module in original.Model.Components)
        {
            foreach (Declaration key in module.Choice.Reflected.Configurable)
            {
                // Turning a stated flag back only repeats the value that holds without it, which needs no warning.
                bool isStatedFlag = ValueOf(key) is bool && module.Choice.Config[key.Name] is not null;
                string value = isStatedFlag ? "" : OtherValue(key, module.Clock, random);
                string change = $"{module.Choice.PathOf(key.Name)}={value}";
                if (value.Length > 0 && await IsSilentAsync(config, [.. set, change], key.Name, originalResult))
                {
                    silent.Add(change);
                }
            }
        }

        return silent;
    }

    private static async Task<bool> IsSilentAsync(string config, string[] set, string key, StudyResult original)
    {
        try
        {
            Experiment changed = FaultConfigs.Load(config, set);
            if (!RunWithoutWarnings(changed.Cases[0]).Rows.SequenceEqual(original.Rows))
            {
                return false;
            }

            RunRecord withWarnings = await changed.RunAsync();
            return !withWarnings.Cases[0].Result.Warnings.Any(warning => warning.Message.Contains(key));
        }
        catch (Exception error) when (error is InputException or RunException)
        {
            return false;
        }
    }

    /// <summary>
    /// Looking for unused keys takes longer than the run, and is needed only where no result has changed.
    /// </summary>
    private static StudyResult RunWithoutWarnings(Case studyCase) =>
        StudyContext.Inline(studyCase, monitor: default, context =>
            studyCase.RunAsync(context).GetAwaiter().GetResult()
        );

    /// <summary>As JSON; empty for a key that takes text or a table.</summary>
    private static string OtherValue(Declaration key, Clock clock, Random random)
    {
        return (key, ValueOf(key)) switch
        {
            (Parameter parameter, var values) => Near(((double[]?)values)?[0] ?? 0, parameter.Min, parameter.Max),
            (ParameterList list, double[] { Length: > 0 } values) => AllNear(values, list.Min, list.Max),
            (Series series, _) => Near(series.Given?[clock.Year(clock.Periods / 2)] ?? 0, series.Min, series.Max),
            (_, bool flag) => flag ? "false" : "true",
            (_, int number) => $"{number + clock.Step}",
            (_, Enum chosen) => OtherMember(chosen),
            _ => "",
        };

        string OtherMember(Enum chosen)
        {
            string[] others = [.. Enum.GetNames(chosen.GetType()).Except([$"{chosen}"])];
            return Binder.KeyOf(random.GetItems(others, 1)[0]);
        }

        string AllNear(double[] values, double min, double max)
        {
            IEnumerable<string> others = values.Select(value => Near(value, min, max));
            return $"[{string.Join(',', others)}]";
        }

        string Near(double value, double min, double max)
        {
            double change = (0.02 + 0.03 * random.NextDouble()) * (value == 0 ? 1 : Math.Abs(value));
            double other = value + change <= max ? Math.Max(min, value + change) : value - change;
            return other.ToString("R", CultureInfo.InvariantCulture);
        }
    }

    /// <summary>The value in force, which the contracts show only to a running module.</summary>
    private static object? ValueOf(Declaration key) =>
        key is ParameterBase
            ? typeof(ParameterBase).GetProperty("Values", BindingFlags.Instance | BindingFlags.NonPublic)!.GetValue(key)
            : key.GetType().GetProperty("Value")?.GetValue(key);
}
