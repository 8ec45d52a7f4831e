using CouplingEngine.Core.Models;
using CouplingEngine.Core.Results;

namespace CouplingEngine.Core.Warnings;

/// <summary>Policies whose last stated year comes before the run's, in a study that leaves the later years to nobody.</summary>
internal static class LapsingPolicies
{
    /// <param name="until">The last year that counts, where that is not the model's.</param>
    public static IEnumerable<RunWarning> Find(Model model, int? until = null)
    {
        foreach (Component module in model.Components)
        {
            Declaration[] policies =
            [
                .. module.Choice.StatedDeclarations.Where(policy => PathOf(policy) is { Years.Count: > 0 }),
            ];
            foreach (Declaration policy in policies)
            {
                int last = PathOf(policy)!.Years[^1];
                int[] open =
                [
                    .. module
                        .Clock.YearsOfPeriods()
                        .Where(year => year > last && year <= (until ?? year) && !IsTakenOver(year)),
                ];
                if (open.Length > 0)
                {
                    yield return Warning(module, policy, last, open);
                }

                // A tax may follow a fixed rate, or the other way round. Two controls are two policies.
                bool IsTakenOver(int year) =>
                    policies.Any(other => (other is Control) != (policy is Control) && PathOf(other)!.Covers(year));
            }
        }
    }

    /// <summary>The stated values of a key that holds only from its first to its last year; null for any other key.</summary>
    public static TimeSeries? PathOf(Declaration declaration) =>
        declaration switch
        {
            Control { InUse: true } control => control.FixedValues,
            Series { InUse: true, Lapses: true } series => series.Given,
            _ => null,
        };

    private static RunWarning Warning(Component module, Declaration policy, int last, int[] open)
    {
        string path = module.Choice.PathOf(policy.Name);
        return new RunWarning(
            $"lapses: {path}",
            $"{path} ends in {last} and leaves {YearSpans.Of(open, module.Clock.Step)} open, where the module falls back on having no policy. "
                + $"To keep the policy, add a value for {open[^1]}."
        );
    }
}
