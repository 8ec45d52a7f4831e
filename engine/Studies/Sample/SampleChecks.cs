using CouplingEngine.Numerics.Sampling;

namespace CouplingEngine.Studies.Sample;

/// <summary>Refuses, before any run, a sample that could not be drawn or run.</summary>
internal static class SampleChecks
{
    /// <summary>About a billion, which keeps the numbers of runs clear of overflow.</summary>
    private const int MaxSobolRuns = int.MaxValue / 2;

    /// <summary>Refuses keys that do not make a design together.</summary>
    public static void CheckDesign(SampleKeys keys, UncertainParameter[] parameters, int draws, Design design)
    {
        CheckParameterList(keys, parameters);
        bool allHaveDistributions = parameters.All(parameter => parameter.HasDistribution);
        bool isGrid = keys.Design == DesignKind.Grid;
        if (isGrid && !allHaveDistributions)
        {
            throw keys.Error("design", "members from a table make no grid. Remove 'design'.");
        }

        if (isGrid)
        {
            CheckGridSize(keys, parameters.Length, draws, design);
        }

        long sobolRuns = (long)draws * (Ensemble.FirstMixedRun + parameters.Length);
        if (keys.Sobol && (isGrid || !allHaveDistributions || sobolRuns > MaxSobolRuns))
        {
            throw keys.Error(
                "sobol",
                "Sobol indices need independent draws, and at most a billion runs. "
                    + "Give every parameter a distribution, and use the design random or latin_hypercube."
            );
        }

        if (keys.Members is not null && allHaveDistributions)
        {
            throw keys.Error(
                "members",
                "no entry of 'vary' names a 'column' of the members. Name one, or remove them."
            );
        }
    }

    /// <summary>Refuses a sample whose draws would all be the same.</summary>
    public static void CheckThatDrawsDiffer(SampleKeys keys, bool isStochastic)
    {
        if (keys.Vary.Length == 0 && !isStochastic)
        {
            throw keys.Error(
                "vary",
                "there is nothing to vary, and no module uses random numbers. Add to 'vary' an entry such as "
                    + """{ "parameter": "MODULE.KEY", "distribution": "uniform", "min": 2, "max": 4 }."""
            );
        }
    }

    /// <summary>Refuses every value that a draw could take and the model would not.</summary>
    public static void CheckValues(Ensemble ensemble)
    {
        ensemble.InnerCase.Check();
        foreach (var (parameter, modelParameter) in ensemble.Parameters.Zip(ensemble.ModelParameters))
        {
            if (modelParameter is null)
            {
                CheckInUse(ensemble.InnerCase, parameter);
                CheckExtremes(ensemble.InnerCase, parameter);
            }
            else
            {
                parameter.CheckWithin(modelParameter.Declaration);
            }
        }
    }

    /// <summary>Refuses percentiles and recorded results that cannot exist.</summary>
    public static void CheckRequestedResults(Ensemble ensemble)
    {
        SampleKeys keys = ensemble.Keys;
        foreach (ConfigNode percentile in keys.NodeOf("")["percentiles"]?.Items ?? [])
        {
            percentile.NumberWithin(0, 100);
        }

        if (RecordedNames.KnownIn(ensemble.InnerCase) is { } known)
        {
            // Called for its check of the names alone.
            RecordedNames.Expand(keys, known);
        }
    }

    private static void CheckParameterList(SampleKeys keys, UncertainParameter[] parameters)
    {
        if (parameters.Length == 0 && (keys.Sobol || keys.Design != DesignKind.Random))
        {
            string key = keys.Sobol ? "sobol" : "design";
            throw keys.Error(
                key,
                $"'{key}' applies to the entries of 'vary', and there are none. Add one, or remove it."
            );
        }

        var byPath = parameters.GroupBy(parameter => parameter.Path);
        if (byPath.SelectMany(entries => entries.Skip(1)).FirstOrDefault() is { } repeated)
        {
            throw repeated.Location.Error($"'{repeated.Name}' is listed twice. Keep one.");
        }

        foreach (var (index, element) in parameters.Index())
        {
            var (allLabels, label) = IndexedName.Parse(element.Path);
            if (label is not null && parameters.Skip(index).Any(later => later.Path == allLabels))
            {
                throw element.Location.Error(
                    $"a later entry gives all labels one value, which would replace '{element.Name}'. List that first."
                );
            }
        }
    }

    private static void CheckGridSize(SampleKeys keys, int parameterCount, int draws, Design design)
    {
        double fullGrid = Math.Pow(design.Levels, parameterCount);
        if (fullGrid != draws)
        {
            throw keys.Error(
                "design",
                $"a grid over {parameterCount} parameters cannot have {draws} points. "
                    + $"Set 'draws' to {fullGrid}, or use the design latin_hypercube."
            );
        }
    }

    private static void CheckInUse(Case inner, UncertainParameter parameter)
    {
        if (parameter.DeclarationIn(inner) is { InUse: false })
        {
            throw parameter.Location.Error(
                $"the module's other settings leave '{parameter.Name}' unused, so it would change nothing. "
                    + "Remove the value that takes its place, or vary that."
            );
        }
    }

    /// <summary>
    /// A number that is no parameter of the model declares no range, so its extremes are tried in the config.
    /// </summary>
    private static void CheckExtremes(Case inner, UncertainParameter parameter)
    {
        foreach (double extreme in parameter.Extremes())
        {
            try
            {
                inner.With([parameter.ChangeIn(inner, extreme)]).Check();
            }
            catch (InputException refusal)
            {
                throw new InputException(
                    $"{refusal.Message} A draw of '{parameter.Name}' can be {extreme:G6}: "
                        + "truncate it with 'min' and 'max'."
                );
            }
        }
    }
}
