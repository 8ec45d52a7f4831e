namespace CouplingEngine.Testing;

/// <summary>Makes the checks of one module in their order.</summary>
/// <param name="config">A case that may use the module; without one that does, the module runs alone.</param>
internal sealed class ModuleChecker(
    ModuleEntry module,
    ModuleCatalog catalog,
    ConfigNode? config,
    ProgressMonitor monitor
)
{
    /// <summary>
    /// It is built only once the metadata have passed, and a failure to build it fails the next check.
    /// </summary>
    private TestModel Model => field ??= TestModel.Create(module, catalog, config, monitor);

    /// <summary>Ends at the first failure, on which later checks would stumble too.</summary>
    public IEnumerable<Finding> CheckAll()
    {
        foreach (Check check in Enum.GetValues<Check>())
        {
            bool needsGenericModule = check is Check.Gradients or Check.Lanes;
            if (needsGenericModule && Model.Subject.IsPlain)
            {
                continue;
            }

            string? problem = FindProblem(check);
            yield return new Finding(module.Name, check, problem);
            if (problem is not null)
            {
                yield break;
            }
        }
    }

    private string? FindProblem(Check check)
    {
        try
        {
            return check switch
            {
                Check.Metadata => MetadataCheck.FindProblems(module),
                Check.Outputs => RunChecks.Outputs(Model),
                Check.Repeat => RunChecks.Repeat(Model),
                Check.Split => RunChecks.Split(Model),
                Check.Parallel => RunChecks.Parallel(Model),
                Check.Gradients => GradientCheck.FindProblem(Model),
                _ => LaneCheck.FindProblem(Model),
            };
        }
        catch (Exception error) when (error is InputException or RunException)
        {
            return error.Message + AdviceAfterError(check);
        }
    }

    private string AdviceAfterError(Check check) =>
        check switch
        {
            Check.Outputs when config is null => " It ran alone, on its defaults and typical inputs; "
                + "to choose others, check it with a config that uses it.",
            Check.Split => " Let Save and Restore carry everything that later periods need.",
            _ => "",
        };
}
