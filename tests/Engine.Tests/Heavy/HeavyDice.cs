namespace CouplingEngine.Engine.Tests.Heavy;

/// <summary>DICE-2016R with some of its modules swapped for <see cref="DiceParts"/>.</summary>
internal static class HeavyDice
{
    public const string Below3 = """study.limits=[{"quantity":"temperature","max":3}]""";

    /// <summary>The changes for one plain module for each item of a list such as "carbon, climate damage".</summary>
    /// <param name="keys">Further keys of each module, each with a comma in front.</param>
    public static string[] Swap(string modules, string keys = "")
    {
        List<string> changes = [];
        foreach (string module in modules.Split(", "))
        {
            string[] parts = module.Split(' ');
            string name = parts.Contains("climate") ? "climate" : parts[0];
            changes.AddRange(parts.Except([name]).Select(part => $"modules.{part}=null"));
            changes.Add($$"""modules.{{name}}={"use":"test.dice_parts","parts":"{{module}}"{{keys}}}""");
        }

        return [.. changes];
    }

    public static Task<StudyResult> RunAsync(params string[] set) => TestEngine.RunAsync("dice2016r", "optimal", set);

    /// <summary>The keys that count a module's runs under a new name.</summary>
    public static string Counting(out Func<int> runs)
    {
        string counter = Guid.NewGuid().ToString();
        runs = () => DiceParts.RunsBegun.GetValueOrDefault(counter);
        return $",\"counter\":\"{counter}\"";
    }
}
