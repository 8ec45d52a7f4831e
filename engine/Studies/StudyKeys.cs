using System.Reflection;
using System.Text.Json.Nodes;

namespace CouplingEngine.Studies;

/// <summary>Offers a class of <see cref="StudyKeys"/> under a <c>kind</c>. Nothing else lists the studies.</summary>
[AttributeUsage(AttributeTargets.Class)]
internal sealed class StudyAttribute(string kind, string description) : Attribute
{
    public string Kind { get; } = kind;

    public string Description { get; } = description;
}

/// <summary>The <c>study</c> of a config. The settable properties are its keys.</summary>
internal abstract class StudyKeys : ConfigSection
{
    private const string DefaultKind = "simulate";

    private static readonly Dictionary<string, Type> Kinds = typeof(StudyKeys)
        .Assembly.GetTypes()
        .Where(type => type.IsSubclassOf(typeof(StudyKeys)) && !type.IsAbstract)
        .ToDictionary(type => type.GetCustomAttribute<StudyAttribute>()!.Kind);

    public static StudyKeys Read(ConfigNode config)
    {
        ConfigNode study = config["study"]
            ?? ConfigNode.Empty(config.Origin).With("kind", ConfigNode.Of(DefaultKind, config.Origin));
        ConfigNode kind = study.Require("kind", Suggestion.For("", Kinds.Keys));
        return (StudyKeys)
            study
                .Without("kind")
                .Bind(
                    Kinds.GetValueOrDefault(kind.Text)
                        ?? throw kind.Error($"unknown study '{kind.Text}'. {Suggestion.For(kind.Text, Kinds.Keys)}")
                );
    }

    public static JsonObject Schema() =>
        Core.Config.Schema.Variants(
            "kind",
            Kinds.ToDictionary(
                kind => kind.Key,
                kind =>
                    Core.Config.Schema.Of(kind.Value)
                        .And("description", kind.Value.GetCustomAttribute<StudyAttribute>()!.Description)
            )
        );

    /// <summary>Adds what the study itself supplies to the config, before the model is built from it.</summary>
    public virtual ConfigNode Complete(ConfigNode config) => config;

    /// <summary>The changes that keep the names of results the same while an outer study varies some paths.</summary>
    public virtual IEnumerable<KeyValuePair<string, ConfigNode>> KeepNames(
        Case studyCase,
        IReadOnlyCollection<string> varied
    ) => [];

    /// <summary>Checks the keys against the model, and does nothing slow.</summary>
    public abstract IStudy Prepare(Case studyCase);
}

/// <summary>A question that is checked and ready to be answered.</summary>
internal interface IStudy
{
    /// <summary>The results that it gives beside the model's quantities; null if they are known only after the run.</summary>
    IEnumerable<string>? OwnVariables => null;

    /// <summary>The reasons for doubt that are known before it runs. A study that runs another gives that one's too.</summary>
    IEnumerable<RunWarning> WarningsBeforeRun() => [];

    Task<StudyResult> RunAsync(StudyContext context);
}
