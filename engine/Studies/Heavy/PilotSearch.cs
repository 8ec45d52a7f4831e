namespace CouplingEngine.Studies.Heavy;

/// <summary>
/// One search ahead of the many of a sweep. Each of those starts from its policy and its slopes, and so
/// from the same place whichever worker takes it.
/// </summary>
internal static class PilotSearch
{
    /// <summary>
    /// Null if the study needs no search, or fails. The others then show that failure where it belongs.
    /// </summary>
    public static async Task<SearchStart?> RunAsync(Case typical, StudyContext context)
    {
        StudyContext pilot = context.ForPilot();
        try
        {
            if (typical.Study is IHeavyStudy { Heavy: not null } study)
            {
                await study.PrepareStartAsync(pilot);
            }

            return pilot.SearchStart;
        }
        catch (Exception error) when (error is RunException or InputException or NoGuideException)
        {
            return null;
        }
    }
}
