using CouplingEngine.Numerics.Optimization;

namespace CouplingEngine.Studies.Optimize;

/// <summary>The optimum of a problem in which some of the <see cref="DomainFloors"/> bind.</summary>
/// <param name="Limits">The problem's own, then the floors.</param>
/// <param name="Binding">The first floor that binds.</param>
internal sealed record FlooredOptimum(Limit[] Limits, Solution Solution, Limit Binding)
{
    /// <summary>Adds the warning that the result rests on a limit that the config does not state.</summary>
    public StudyResult Qualify(StudyResult result)
    {
        result.Warnings.Add(
            new RunWarning(
                $"floor: {Binding.Quantity.FullName}",
                $"The best policy would drive '{Binding.Quantity.Name}' toward zero, where the model gives no numbers. "
                    + $"It was kept at or above {Binding.Bound:G4} {Binding.Quantity.Unit}, which binds first in {Binding.Year}. "
                    + "State a floor that you find plausible in study.limits."
            )
        );
        return result;
    }
}
