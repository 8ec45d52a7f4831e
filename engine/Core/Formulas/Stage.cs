namespace CouplingEngine.Core.Formulas;

/// <summary>
/// One phase of a formula: its result, or a part that is computed once and read often, such as a mean over years.
/// </summary>
/// <param name="targets">Where the value of each label goes.</param>
internal sealed class Stage(Output[] targets, bool isScalar) : Part
{
    private bool[] _isDue = [];

    public Output[] Targets { get; set; } = targets;

    /// <summary>One for each target.</summary>
    public Term[] Terms { get; set; } = [];

    /// <summary>A scalar is computed in the last period alone.</summary>
    public bool IsScalar { get; } = isScalar;

    /// <summary>For a running total, which reads its own past: the first year in which it does not.</summary>
    public int? RunsFrom { get; init; }

    /// <param name="years">Those in which its values are needed.</param>
    public void Schedule(Clock clock, IEnumerable<int> years)
    {
        _isDue = new bool[clock.Periods];
        foreach (int year in years)
        {
            _isDue[IsScalar ? clock.Periods - 1 : clock.PeriodOf(year)!.Value] = true;
        }
    }

    [Phase]
    public void Compute<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        if (!_isDue[step.Period])
        {
            return;
        }

        var evaluator = new Evaluator<T>(step);
        int year = step.Year;
        for (int index = 0; index < Terms.Length; index++)
        {
            step[Targets[index]] = evaluator.Evaluate(Terms[index], year);
        }
    }
}
