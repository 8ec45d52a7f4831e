using System.Text.RegularExpressions;
using CouplingEngine.Core.Models;
using CouplingEngine.Core.Results;

namespace CouplingEngine.Core.Running;

/// <summary>What a plain module warned of in one period.</summary>
internal sealed partial record PlainWarning(Component Component, int Period, string Text)
{
    /// <summary>Texts that differ only in their numbers have one cause.</summary>
    private string Cause => Component.Name + ": " + NumberPattern().Replace(Text, "#");

    private int Year => Component.Clock.Year(Period);

    /// <summary>One warning for each cause, with the first text and all the years.</summary>
    public static IEnumerable<RunWarning> Merge(IEnumerable<PlainWarning> warnings)
    {
        IEnumerable<PlainWarning> earliestFirst = warnings.OrderBy(warning => warning.Period);
        foreach (var sameCause in earliestFirst.GroupBy(warning => warning.Cause))
        {
            PlainWarning first = sameCause.First();
            string years = YearSpans.Describe(sameCause.Select(warning => warning.Year), first.Component.Clock.Step);
            string oneLine = first.Text.ReplaceLineEndings(" ");
            yield return new RunWarning(sameCause.Key, $"In {years}, in {first.Component}: {oneLine}");
        }
    }

    /// <summary>A number such as -1.5e3, but not the digits in a word such as CO2.</summary>
    [GeneratedRegex(@"(?<![\w.])[-+]?\d+(\.\d+)?([eE][-+]?\d+)?")]
    private static partial Regex NumberPattern();
}
