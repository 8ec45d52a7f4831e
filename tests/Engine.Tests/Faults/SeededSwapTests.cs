using System.Text.RegularExpressions;

namespace CouplingEngine.Engine.Tests.Faults;

/// <summary>
/// Every economy with every carbon cycle, climate and damage function, each swapped in by the line that a user would
/// write.
/// </summary>
public sealed partial class SeededSwapTests
{
    private const int Seed = 2004;
    private const int LastYear = 2105;

    private static readonly string[] Simulated = ["cases=null", "study=null", $"time.end={LastYear}"];

    private static readonly string[] CarbonCycles = FindSwaps("carbon", (name, gives) =>
        gives.Contains("concentration") || name == "fair.co2"
    );
    private static readonly string[] Climates = FindSwaps("climate", (_, gives) => gives.Contains("temperature"));
    private static readonly string[] Damages = FindSwaps("damage", (_, gives) => gives.Contains("loss_share"));

    [Theory]
    [InlineData("dice1992")]
    [InlineData("dice1999")]
    [InlineData("dice2007")]
    [InlineData("dice2013r")]
    [InlineData("dice2016r")]
    [InlineData("dice2023")]
    [InlineData("rceg")]
    [InlineData("scenario")]
    public async Task Each_swap_gives_a_plausible_answer_on_the_same_scenario_or_advice_that_works(string config)
    {
        var random = new Random(Seed);
        Experiment original = FaultConfigs.Load(config, Simulated);

        StudyResult before = (await original.RunAsync()).Cases[0].Result;

        Assert.True(CarbonCycles.Length >= 5 && Climates.Length >= 8 && Damages.Length >= 2);

        var combinations =
            from carbon in CarbonCycles
            from climate in Climates
            from damage in Damages
            select new[] { carbon, climate, damage };
        foreach (string[] swaps in combinations)
        {
            // The order of the lines must not matter.
            random.Shuffle(swaps);
            Experiment swapped = FollowAdvice(config, [.. Simulated, .. swaps]);
            Model model = swapped.Cases[0].Model;
            AssertSameOtherForcing(original.Cases[0].Model, model);

            // The three-dimensional climate takes a second a run, so here it is only wired.
            if (!model.Components.Any(module => module.IsPlain))
            {
                AssertPlausible(before, (await swapped.RunAsync()).Cases[0].Result, string.Join(' ', swaps));
            }
        }
    }

    /// <summary>The swap for each built-in module whose outputs pass a test.</summary>
    private static string[] FindSwaps(string role, Func<string, string[], bool> fits) =>
        [
            .. from entry in TestEngine.BuiltIn.Modules
            let module = ReflectedModule.Create(entry, TestEngine.Json("{}"))
            where !module.HasDimensions
            let outputs = module.Declarations.OfType<Output>()
            where fits(entry.Name, [.. outputs.SelectMany(output => new[] { output.Name, output.Alias ?? "" })])
            select $$"""modules.{{role}}={"use":"{{entry.Name}}"}""",
        ];

    /// <summary>Loads a config, and does what its error or its warning says. No message may remain.</summary>
    private static Experiment FollowAdvice(string config, string[] set)
    {
        string message;
        try
        {
            Experiment experiment = FaultConfigs.Load(config, set);
            if (experiment.Warnings.Count == 0)
            {
                return experiment;
            }

            message = experiment.Warnings[0].Message;
        }
        catch (InputException refusal)
        {
            message = refusal.Message;
        }

        Match advice = Advice().Match(message);
        string change = $"modules.{advice.Groups["module"]}.{advice.Groups["key"]}={advice.Groups["value"]}";
        Assert.True(advice.Success && !set.Contains(change), $"{string.Join(' ', set)}: {message}");
        return FollowAdvice(config, [.. set, change]);
    }

    private static void AssertSameOtherForcing(Model before, Model after)
    {
        if (before.ComponentNamed("climate") is not { } original)
        {
            return;
        }

        Component climate = after.ComponentNamed("climate")!;
        foreach (int year in (int[])[2025, 2065, LastYear])
        {
            Assert.Equal(OtherForcing(original)[year], OtherForcing(climate)[year], 1e-9);
        }

        Assert.Equal(SourceOfAddedForcing(before), SourceOfAddedForcing(after));

        static Series OtherForcing(Component module) => (Series)module.FindConfigurable("other_forcing")!;

        static string? SourceOfAddedForcing(Model model) =>
            model.Connections.FirstOrDefault(connection => connection.Input.Name == "added_forcing")?.Source?.FullName;
    }

    private static void AssertPlausible(StudyResult before, StudyResult after, string swaps)
    {
        Assert.True(
            after.Outcome == Outcome.Done && after.Warnings.Count == 0,
            $"{swaps}: {after.Summary} {after.Warnings.FirstOrDefault()}"
        );

        // Without a policy, the vintages' own climates warm by 2.3 to 4.2 K by 2100.
        Assert.InRange(after.Series("temperature")[^1], 1.5, 6);
        Assert.InRange(after.Series("loss_share")[^1], 0.002, 0.1);

        // Emissions respond only through the output that damage takes.
        Assert.InRange(after.Series("emissions_total")[^1] / before.Series("emissions_total")[^1], 0.95, 1.05);
    }

    [GeneratedRegex("[Ss]et \"(?<key>\\w+)\": (?<value>\\S+) in '(?<module>\\w+)'")]
    private static partial Regex Advice();
}
