using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using CouplingEngine.Core.Models;
using CouplingEngine.Core.Results;

namespace CouplingEngine.Core.Config;

/// <summary>The top level of a config.</summary>
internal sealed class ConfigKeys : ConfigSection
{
    [Description("The version of the config format.")]
    public int Version { get; init; }

    [Description("What the run shows, for its report.")]
    public string? Title { get; init; }

    [Description("The question in a sentence or two, for the top of the report.")]
    public string? Description { get; init; }

    [Description("A config to build on, relative to this file.")]
    public string? Extends { get; init; }

    [Description("The years of the run, where the modules' presets do not give them.")]
    public TimeKeys Time { get; init; } = new();

    [Description("The modules, under names of your choice.")]
    public Dictionary<string, ConfigNode> Modules { get; init; } = [];

    [Description(
        "Files that several series come from, by name: "
            + "each has the keys that they share, such as 'file' and 'scenario'."
    )]
    public Dictionary<string, ConfigNode> Sources { get; init; } = [];

    [Description("Quantities that no module gives.")]
    public Dictionary<string, InputEntry> Inputs { get; init; } = [];

    [Description(
        "The labels of dimensions such as 'region': a list of them, rows of values by label, or a file with such rows."
    )]
    public ConfigNode? Dimensions { get; init; }

    [Description(
        "Paths such as 'other_forcing' for every module that has a series of the name. "
            + "By default, those of the economy's preset."
    )]
    public ConfigNode? Scenario { get; init; }

    [Description(
        """Ratios between units that are a matter of convention, such as "GtC/ppm": 2.13 or "USD2010/USD2005": 1.1."""
    )]
    public ConfigNode? Conversions { get; init; }

    [Description("The question to ask of the model. Without one, the model is simulated.")]
    public ConfigNode? Study { get; init; }

    [Description("Further results, each made from another.")]
    public Dictionary<string, DerivedOutput> Outputs { get; init; } = [];

    [Description(
        "Results to show in the summary beside the study's own: "
            + """names, or objects such as { "of": "scc", "year": 2030 }."""
    )]
    public ConfigNode[] Headline { get; init; } = [];

    [Description("The seed of every random choice.")]
    [Range(0, int.MaxValue)]
    public int Seed { get; init; }

    [Description("The draw whose random numbers stochastic modules get. A sample sets it for each of its draws.")]
    [Range(0, int.MaxValue)]
    public int NoiseDraw { get; init; }

    [Description("Variations to run: for each, the paths to change and their new values.")]
    public Dictionary<string, ConfigNode> Cases { get; init; } = [];
}

/// <summary>A config's <c>time</c>: the clock of the modules that have none of their own.</summary>
internal sealed class TimeKeys : ConfigSection
{
    [Description("The first year.")]
    [Range(Binder.FirstYear, Binder.LastYear)]
    public int? Start { get; init; }

    [Description("The year in which the last period begins.")]
    [Range(Binder.FirstYear, Binder.LastYear)]
    public int? End { get; init; }

    [Description("Years per period, for modules that have no step of their own.")]
    [Range(1, 1000)]
    public int? Step { get; init; }
}
