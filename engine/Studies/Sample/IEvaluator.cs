namespace CouplingEngine.Studies.Sample;

/// <summary>Makes a few consecutive runs of an ensemble at a time.</summary>
internal interface IEvaluator : IDisposable
{
    /// <summary>How many runs it can make at a time.</summary>
    int Width { get; }

    Column[] Columns { get; }

    /// <summary>
    /// The results of the last evaluation: column after column, each with <see cref="Width"/> values.
    /// </summary>
    ReadOnlySpan<double> Results { get; }

    /// <param name="first">The number of the first run.</param>
    /// <param name="count">Up to <see cref="Width"/>.</param>
    /// <param name="sobol">Whether the runs are counted among those for Sobol indices, which raise no warnings.</param>
    /// <param name="failures">Gets the runs that gave no results.</param>
    void Evaluate(int first, int count, bool sobol, List<FailedRun> failures, ProgressMonitor monitor);
}
