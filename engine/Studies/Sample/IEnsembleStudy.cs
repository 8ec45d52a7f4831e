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
    /// <param name="scale">Multiplies what the study sets. It is 1 except in trials.</param>
    void Measure<T>(IRun<T> run, T scale, Span<T> columns, Span<T> workspace)
        where T : struct, IReal<T>;

    /// <summary>Tries a few draws for what would make the mean of a sample misleading.</summary>
    IEnumerable<RunWarning> CheckTrialDraws(TrialRuns trials);

    /// <summary>The study's own statistics of a sample.</summary>
    /// <param name="means">Of each column; NaN for an auxiliary one that some draws lack.</param>
    IEnumerable<ResultRow> StatisticsFrom(IReadOnlyList<double> means);

    /// <summary>The summary, tables and charts for one value of each column.</summary>
    /// <param name="basis">What those values are, such as "one run".</param>
    StudyResult Present(IReadOnlyList<double> columns, string basis);
}
