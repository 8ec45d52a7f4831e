using CouplingEngine.Core.Config;
using CouplingEngine.Core.Models;
using CouplingEngine.Core.Plugins;

namespace CouplingEngine.Core.Results;

/// <param name="Model">Null for a study that needs none.</param>
public sealed record CaseResult(string Name, Model? Model, StudyResult Result, TimeSpan Duration)
{
    /// <summary>What the output files call the run that a row belongs to.</summary>
    public string NameOf(ResultRow row) => row.Subcase is null ? Name : $"{Name}/{row.Subcase}";
}

/// <summary>A whole run: its results, and all that is needed to repeat it.</summary>
/// <param name="Config">Resolved, and runnable as it stands.</param>
/// <param name="Files">The SHA-256 of each file that was read, by path.</param>
public sealed record RunRecord(ConfigNode Config, IReadOnlyList<CaseResult> Cases, IReadOnlyDictionary<string, string> Files, DateTimeOffset Started)
{
    public static string ProgramVersion { get; } = typeof(RunRecord).Assembly.GetName().Version!.ToString(3);

    /// <summary>That of the worst case.</summary>
    public Outcome Outcome => Cases.Max(subject => subject.Result.Outcome);

    public IReadOnlyList<Plugin> Plugins { get; init; } = [];
}
