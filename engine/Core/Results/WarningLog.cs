namespace CouplingEngine.Core.Results;

/// <summary>
/// Gathers the warnings of many runs, and keeps one of each cause with their count. Any thread may add.
/// </summary>
internal sealed class WarningLog
{
    private readonly OrderedDictionary<string, RunWarning> _byCause = [];
    private readonly Lock _lock = new();

    public void Add(RunWarning warning)
    {
        lock (_lock)
        {
            if (_byCause.TryGetValue(warning.Cause, out RunWarning? first))
            {
                _byCause[warning.Cause] = first with { Runs = first.Runs + warning.Runs };
            }
            else
            {
                _byCause.Add(warning.Cause, warning);
            }
        }
    }

    public RunWarning[] ToArray()
    {
        lock (_lock)
        {
            return [.. _byCause.Values];
        }
    }
}
