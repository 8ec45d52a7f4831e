namespace CouplingEngine.Engine.Tests.Faults;

/// <summary>Runs the configs of this folder, and else the shipped ones, as the command would.</summary>
internal static class FaultConfigs
{
    public static string PathOf(string config)
    {
        string here = Repository.PathOf("tests", "Engine.Tests", "Faults", config + ".json");
        return File.Exists(here) ? here : Repository.Config(config);
    }

    /// <param name="config">The name of a config, then perhaps a colon and one of its cases.</param>
    public static Experiment Load(string config, params string[] set)
    {
        string[] names = config.Split(':');
        return Experiment.Load(PathOf(names[0]), names[1..], set, TestEngine.Catalog);
    }

    /// <inheritdoc cref="Load"/>
    public static async Task<StudyResult> RunAsync(string config, params string[] set) =>
        Assert.Single((await Load(config, set).RunAsync()).Cases).Result;

    /// <summary>Asserts that a config is refused, and returns the message.</summary>
    public static string Refusal(string config, params string[] set) =>
        Assert.Throws<InputException>(() => Load(config, set)).Message;

    /// <summary>Asserts that exactly one warning holds some text, and returns its message.</summary>
    public static string AssertWarning(this StudyResult result, string text) =>
        Assert.Single(result.Warnings, warning => warning.Message.Contains(text)).Message;
}
