namespace CouplingEngine.Studies;

/// <summary>Shows a run as it goes. Any thread may call it.</summary>
public interface IRunObserver
{
    /// <summary>The share of an activity that is done, from 0 to 1.</summary>
    void Progress(string activity, double fraction);

    /// <summary>A row that a study has just added to a table.</summary>
    void Row(IReadOnlyList<string> columns, IReadOnlyList<Cell> cells);

    void CaseStarted(string name);

    void CaseFinished(CaseResult result);
}
