using CouplingEngine.Core.Models;
using CouplingEngine.Core.Results;

namespace CouplingEngine.Core.Warnings;

/// <summary>
/// Finds policies whose last stated year comes before the run's, where no study decides the later years.
/// </summary>
internal static class LapsingPolicies
{
    /// <param name="until">The last year that counts, where that is not the model's.</param>
    public static IEnumerable<RunWarning> Find(Model model, int? until = null) =>
        model.Components.SelectMany(component => FindIn(component, until ?? int.MaxValue));

    /// <summary>For a study that decides the open years of controls: the policies of modules that have none.</summary>
    public static IEnumerable<RunWarning> FindWithoutControls(Model model) =>
        model
            .Components.Where(component => !component.Declarations.OfType<Control>().Any())
            .SelectMany(component => FindIn(component, until: int.MaxValue));

    /// <summary>
    /// The stated values of a key that holds only from its first to its last year; null for any other key.
    /// </summary>
    public static TimeSeries? StatedValuesOf(Declaration declaration) =>
        declaration switch
        {
            Control { InUse: true } control => control.FixedValues,
            Series { InUse: true, Lapses: true } series => series.Given,
            _ => null,
        };

    private static IEnumerable<RunWarning> FindIn(Component component, int until)
    {
        Declaration[] policies =
        [
            .. component.Choice.StatedDeclarations.SelectMany(Families.Elements).Where(IsPolicyByYear),
        ];
        foreach (Declaration policy in policies)
        {
            int lastYear = StatedValuesOf(policy)!.Years[^1];
            var laterYears = component.Clock.YearsOfPeriods().Where(year => year > lastYear && year <= until);
            int[] openYears = [.. laterYears.Where(year => !HasSuccessor(policy, year, policies))];
            if (openYears.Length > 0)
            {
                yield return CreateWarning(component, policy, lastYear, openYears);
            }
        }
    }

    private static bool IsPolicyByYear(Declaration declaration) => StatedValuesOf(declaration) is { Years.Count: > 0 };

    /// <summary>
    /// A tax (a series) may follow a fixed rate (a control), or the other way round. Two controls are two policies.
    /// </summary>
    private static bool HasSuccessor(Declaration policy, int year, Declaration[] policies)
    {
        IEnumerable<Declaration> ofOtherKind = policies.Where(other => (other is Control) != (policy is Control));
        return ofOtherKind.Any(other => other.Label == policy.Label && StatedValuesOf(other)!.Covers(year));
    }

    private static RunWarning CreateWarning(Component component, Declaration policy, int lastYear, int[] openYears)
    {
        string path = component.Choice.PathOf(policy.Name);
        string spans = YearSpans.Describe(openYears, component.Clock.Step);
        return new RunWarning(
            $"lapses: {component.Choice.PathOf(policy.BaseName())}",
            $"{path} ends in {lastYear} and leaves {spans} open, where the module falls back on having no policy. "
                + $"To keep the policy, add a value for {openYears[^1]}."
        );
    }
}
