namespace CouplingEngine.Contracts;

/// <summary>
/// The periods of one module. Period n begins in year <c>Start + n × Step</c>. A stock labeled with that year holds
/// at the period's beginning; a flow labeled with it is a rate that holds throughout the period.
/// </summary>
public sealed record Clock
{
    /// <summary>Creates a clock of at least one period of at least one year.</summary>
    public Clock(int start, int step, int periods)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(step, 1);
        ArgumentOutOfRangeException.ThrowIfLessThan(periods, 1);
        Start = start;
        Step = step;
        Periods = periods;
    }

    /// <summary>The year of period 0.</summary>
    public int Start { get; }

    /// <summary>The length of a period in years.</summary>
    public int Step { get; }

    /// <summary>The number of periods.</summary>
    public int Periods { get; }

    /// <summary>The year in which the last period begins.</summary>
    public int End => Year(Periods - 1);

    /// <summary>The year in which <paramref name="period"/> begins.</summary>
    public int Year(int period) => Start + period * Step;

    /// <summary>The period that begins in <paramref name="year"/>, or null if none does.</summary>
    public int? PeriodOf(int year)
    {
        if (year < Start || year > End)
        {
            return null;
        }

        int elapsedYears = year - Start;
        return elapsedYears % Step == 0 ? elapsedYears / Step : null;
    }

    /// <inheritdoc/>
    public override string ToString() =>
        Step == 1 ? $"{Start} to {End}, yearly" : $"{Start} to {End}, every {Step} years";
}
