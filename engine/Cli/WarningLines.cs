using CouplingEngine.Core.Results;
using Serilog;

namespace CouplingEngine.Cli;

/// <summary>Writes warnings to standard error, each cause once.</summary>
internal sealed class WarningLines
{
    private readonly HashSet<string> _causes = [];

    public int Count => _causes.Count;

    public void Write(IEnumerable<CaseWarning> warnings)
    {
        foreach (CaseWarning warning in warnings)
        {
            bool isNewCause = _causes.Add(warning.Cause);
            if (isNewCause)
            {
                Log.Warning("{Warning}", warning.Text);
            }
        }
    }
}
