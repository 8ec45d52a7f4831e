using CouplingEngine.Core.Numbers;

namespace CouplingEngine.Studies.Sample;

/// <summary>One number that every draw gives.</summary>
/// <param name="Qualifier">The end of the variable's name, which in a statistic's name comes after the statistic.</param>
/// <param name="MeanOnly">Whether it is one of so many that workers send sums in place of the values.</param>
public sealed record Column(
    string Stem,
    string Unit,
    int? Year,
    string Qualifier = "",
    bool MeanOnly = false,
    string? Subcase = null
)
{
    internal string Variable => Stem + Qualifier;

    internal ResultRow Row(double value) => new(Variable, Unit, Year, value, Subcase);

    internal ResultRow Row(string statistic, double value) =>
        Row(value) with
        {
            Variable = $"{Stem}_{statistic}{Qualifier}",
        };
}

/// <summary>A study that can answer for several draws at once, on one plan. Any other study is run anew for each draw.</summary>
internal interface IEnsembleStudy : IStudy
{
    /// <summary>Its own results.</summary>
    IReadOnlyList<Column> Columns { get; }

    /// <summary>They are the plan's first.</summary>
    IReadOnlyList<IndependentVariable> Independents { get; }

    IEnumerable<int> Targets { get; }

    /// <summary>The last year that counts for its results, where that is not the model's. What follows cannot fail a draw.</summary>
    int? LastYear { get; }

    /// <summary>How many numbers <see cref="Measure"/> needs to work in.</summary>
    int WorkspaceSize { get; }

    /// <summary>Fills in the columns, from a run that stands evaluated with this study's independent variables at zero. It may leave them changed.</summary>
    void Measure<T>(Run<T> run, Span<T> columns, Span<T> workspace)
        where T : struct, IReal<T>;

    /// <summary>Tries a few draws for what would make the mean of a sample misleading.</summary>
    /// <param name="setDraw">Gives the run the parameters of a draw.</param>
    /// <param name="draws">The size of the sample.</param>
    IEnumerable<RunWarning> Audit(Run<Float64> run, IEnumerable<int> trialDraws, Action<int> setDraw, int draws);

    /// <summary>The summary, tables and charts for one value of each column.</summary>
    /// <param name="basis">What those values are, such as "one run".</param>
    StudyResult Present(IReadOnlyList<double> columns, string basis);
}
