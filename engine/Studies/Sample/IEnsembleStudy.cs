using CouplingEngine.Core.Numbers;

namespace CouplingEngine.Studies.Sample;

/// <summary>
/// A study that can answer for several draws at once, on one plan. Any other study is run anew for each draw.
/// </summary>
internal interface IEnsembleStudy : IStudy
{
    /// <summary>The results that the study itself gives for each draw.</summary>
    IReadOnlyList<Column> Columns { get; }

    /// <summary>What the study sets. In the plan these come first, and the ensemble's after them.</summary>
    IReadOnlyList<IndependentVariable> Independents { get; }

    /// <summary>The slots that the study reads.</summary>
    IEnumerable<int> Targets { get; }

    /// <summary>
    /// The last year that counts for its results, where that is not the model's. What follows cannot fail a draw.
    /// </summary>
    int? LastYear { get; }

    /// <summary>The length of the workspace that <see cref="Measure"/> needs.</summary>
    int WorkspaceSize { get; }

    /// <summary>
    /// Fills in the columns, from a run that has been evaluated with this study's independent variables at zero. It may
    /// leave them changed.
    /// </summary>
    void Measure<T>(Run<T> run, Span<T> columns, Span<T> workspace)
        where T : struct, IReal<T>;

    /// <summary>Tries a few draws for what would make the mean of a sample misleading.</summary>
    /// <param name="setDraw">Gives the run the parameters and the noise of a draw.</param>
    /// <param name="draws">The size of the sample.</param>
    IEnumerable<RunWarning> CheckTrialDraws(
        Run<Float64> run,
        IEnumerable<int> trialDraws,
        Action<int> setDraw,
        int draws
    );

    /// <summary>The summary, tables and charts for one value of each column.</summary>
    /// <param name="basis">What those values are, such as "one run".</param>
    StudyResult Present(IReadOnlyList<double> columns, string basis);
}
