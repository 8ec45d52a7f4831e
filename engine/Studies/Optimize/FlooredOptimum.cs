using CouplingEngine.Numerics.Optimization;

namespace CouplingEngine.Studies.Optimize;

/// <summary>The optimum of a problem in which some of the <see cref="DomainFloors"/> bind.</summary>
/// <param name="Limits">The problem's own limits, and then the floors.</param>
/// <param name="BindingFloor">The first floor that binds.</param>
internal sealed record FlooredOptimum(Limit[] Limits, Solution Solution, Limit BindingFloor)
{
    /// <summary>The warning that the result rests on a limit that the config does not state.</summary>
    public RunWarning Warning()
    {
        Quantity stock = BindingFloor.Quantity;
        return new RunWarning(
            $"floor: {stock.FullName}",
            $"The best policy would drive '{stock.Name}' toward zero, where the model gives no numbers. "
                + $"It was kept at or above {BindingFloor.Bound:G4} {stock.Unit}, "
                + $"which binds first in {BindingFloor.Year}. "
                + "State a floor that you find plausible in study.limits."
        );
    }
}
