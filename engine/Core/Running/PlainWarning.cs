using System.Text.RegularExpressions;
using CouplingEngine.Core.Models;
using CouplingEngine.Core.Results;

namespace CouplingEngine.Core.Running;

/// <summary>What a plain module warned of in one period.</summary>
internal sealed partial record PlainWarning(Component Module, int Period, string Text)
{
    /// <summary>Texts that differ only in their numbers have one cause.</summary>
    private string Cause => $"{Module.Name}: {Number().Replace(Text, "#")}";

    /// <summary>One warning for each cause, with the first text and all the years.</summary>
    public static IEnumerable<RunWarning> Merge(IEnumerable<PlainWarning> warnings)
    {
        foreach (var sameCause in warnings.OrderBy(warning => warning.Period).GroupBy(warning => warning.Cause))
        {
            var (module, _, text) = sameCause.First();
            string years = YearSpans.Of(
                sameCause.Select(warning => module.Clock.Year(warning.Period)),
                module.Clock.Step
            );
            yield return new RunWarning(sameCause.Key, $"In {years}, in {module}: {text.ReplaceLineEndings(" ")}");
        }
    }

    [GeneratedRegex(@"(?<![\w.])[-+]?\d+(\.\d+)?([eE][-+]?\d+)?")]
    private static partial Regex Number();
}
