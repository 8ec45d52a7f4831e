namespace CouplingEngine.Studies.Games;

/// <summary>Solves one game for any coalition, on the model itself or by way of a response model.</summary>
internal interface IEquilibria
{
    /// <summary>The equilibrium to report, verified by each side's best deviation.</summary>
    /// <exception cref="NoEquilibriumException">None was found.</exception>
    Task<Answer> SolveAsync(Coalition coalition);

    /// <summary>The equilibrium of another coalition, to compare with.</summary>
    /// <exception cref="NoEquilibriumException">None was found.</exception>
    Task<Equilibrium> SolveNearAsync(Coalition coalition, Equilibrium near);
}

/// <summary>An equilibrium with all that its report needs.</summary>
/// <param name="Paths">Every quantity along its policy.</param>
/// <param name="Model">The model on which prices are to be computed.</param>
internal sealed record Answer(Equilibrium Equilibrium, StudyResult Paths, Model Model);
