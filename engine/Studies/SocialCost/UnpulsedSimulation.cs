using CouplingEngine.Studies.Simulate;

namespace CouplingEngine.Studies.SocialCost;

/// <summary>The model's own results, which a single social cost is reported with.</summary>
/// <param name="lastYear">The last year whose losses count, if that is not the model's last.</param>
internal sealed class UnpulsedSimulation(Case studyCase, int? lastYear, StudyContext context)
{
    /// <summary>The paths of more labels than this take far longer to write than the cost takes to compute.</summary>
    private const int MaxLabels = 50;

    private Model Model => studyCase.Model;

    /// <summary>The quantities, without their labels, that outputs, headline or an outer study ask for.</summary>
    private HashSet<string> Requested =>
        field ??= [
            .. studyCase.Keys.Outputs.Values.Select(output => IndexedName.Parse(output.Of).Name),
            .. studyCase.Keys.Headline.Select(entry => IndexedName.Parse(HeadlineEntry.Read(entry).Of).Name),
            .. context.WantedResults?.Select(name => IndexedName.Parse(name).Name) ?? [],
        ];

    /// <summary>In all its years, or up to the last year where the later ones are not sound.</summary>
    public StudyResult Run()
    {
        ProgressMonitor monitor = context.Monitor;
        Quantity[] reported = [.. Model.Quantities.Where(IsReported)];
        try
        {
            StudyResult whole = Simulation.Run(new Plan(Model, [], Model.SlotsOf(reported)), [], monitor);
            if (lastYear is null || whole.Warnings.Count == 0)
            {
                return whole;
            }
        }
        catch (RunException) when (lastYear is not null)
        {
            // A failure in a year that counts shows again below.
        }

        IEnumerable<int> slotsThatCount =
            from quantity in reported
            from period in Model.PeriodsOf(quantity)
            let slot = quantity.Slot(period)
            let computedIn = Model.WriterOf(slot)?.Year ?? quantity.Clock.Year(period)
            where computedIn <= lastYear
            select slot;
        return Simulation.Run(new Plan(Model, [], slotsThatCount), [], monitor);
    }

    /// <summary>A sentence after a space on the paths that the results lack; empty if they have all.</summary>
    public string DescribeOmissions() =>
        Model.Quantities.FirstOrDefault(quantity => !IsReported(quantity))?.Element is { } element
            ? $" The results have the paths of each {element.Dimension} only where 'outputs' names them."
            : "";

    private bool IsReported(Quantity quantity)
    {
        bool isOneOfMany = quantity.Element?.Labels.Labels.Count > MaxLabels;
        bool mayAnyBeRead = context is { IsNested: true, WantedResults: null };
        return !isOneOfMany || mayAnyBeRead || quantity.BaseNames.Any(Requested.Contains);
    }
}
