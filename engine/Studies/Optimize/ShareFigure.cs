namespace CouplingEngine.Studies.Optimize;

/// <summary>A share as a headline figure.</summary>
internal static class ShareFigure
{
    /// <summary>
    /// In percent for a reader. An outer study records the headline as results, so there it stays a share.
    /// </summary>
    public static ResultRow ForHeadline(ResultRow share, StudyContext context) =>
        context.IsNested ? share : share with { Unit = "%", Value = 100 * share.Value };
}
