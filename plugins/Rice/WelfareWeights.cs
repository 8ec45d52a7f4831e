namespace CouplingEngine.Plugins.Rice;

/// <summary>How the regions' utilities count in the world's welfare.</summary>
internal enum Weighting
{
    /// <summary>Negishi weights if every region has its factors, and else constant ones.</summary>
    Auto,

    /// <summary>The region's scale times its stated factor by year, which nearly equalizes carbon prices.</summary>
    Negishi,

    /// <summary>The region's scale, so that the world's welfare is the sum of the regions' own.</summary>
    Constant,

    /// <summary>The same weight for every person.</summary>
    Utilitarian,
}

/// <summary>The scale of each region's own welfare, and its weight in the world's.</summary>
internal sealed class WelfareWeights(Growth growth, Saving saving, Preferences preferences) : Part
{
    /// <summary>It gives welfare about the size that it has under the other weights.</summary>
    private const double UtilitarianWeight = 0.01;

    /// <summary>How far, as a logarithm, a stated scale may lie from the derived one without a warning.</summary>
    private const double ScaleTolerance = 0.15;

    private readonly Setting<Weighting> _weighting = new(
        "weights",
        Weighting.Auto,
        "How the regions count in the world's welfare; auto is negishi if all have a negishi_factor, and else constant."
    );

    private readonly Indexed<Parameter> _statedScale = ByRegion.Of(
        new Parameter(
            "welfare_scale",
            "1",
            "The factor on a region's own welfare; by default the one that makes a unit of it "
                + "worth a trillion dollars in the first period."
        )
        {
            Optional = true,
            Min = 1e-12,
        }
    );

    private readonly Indexed<Series> _negishiFactor = ByRegion.Of(
        new Series("negishi_factor", "1", "A region's Negishi weight over its welfare_scale.")
        {
            Optional = true,
            Min = 0,
        }
    );

    private readonly Indexed<Series> _statedWeight = ByRegion.Of(
        new Series("welfare_weight", "1", "A region's weight in the world's welfare, in place of what weights gives.")
        {
            Optional = true,
            Min = 0,
        }
    );

    private readonly Warning _scaleIsStale = new(
        "stale_welfare_scale",
        "'welfare_scale' does not fit 'inequality_aversion' and the first period's consumption per head. A dollar "
            + "then counts for more in some regions than in others, in 'welfare' and in sums of 'regional_welfare'. "
            + "Set 'welfare_scale' to null to derive it, and iterate the Negishi weights or choose other 'weights'."
    );

    /// <summary>The scale k; it has a value in the first period only.</summary>
    public Indexed<State> Scale { get; } = ByRegion.Of(new State("scale", "1", "The factor on a region's welfare."));

    public void Configure()
    {
        int[] unweighted = [.. Enumerable.Range(0, Scale.Count).Where(region => _statedWeight[region].Given is null)];
        int[] lacking = [.. unweighted.Where(region => _negishiFactor[region].Given is null)];
        bool allowsNegishi = _weighting.Value is Weighting.Auto or Weighting.Negishi;

        // Factors belong together: those of some regions mean nothing beside constant weights of the others.
        _negishiFactor.InUse = allowsNegishi && lacking.Length == 0;
        if (!allowsNegishi || lacking.Length == 0)
        {
            return;
        }

        string problem = $"there is no 'negishi_factor' for {Scale.Labels[lacking[0]]}";
        string remedy = "Give one for every region, or choose \"constant\" and let the study iterate 'welfare_weight'.";
        if (_weighting.Value == Weighting.Negishi)
        {
            throw new SettingException(_weighting.Name, $"{problem}. {remedy}");
        }

        if (lacking.Length < unweighted.Length)
        {
            _weighting.Warn($"{problem}, so all regions have constant weights. {remedy}");
        }
    }

    [Phase]
    public void ComputeScales<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        if (!step.IsFirst)
        {
            return;
        }

        T largestMisfit = 0;
        for (int region = 0; region < Scale.Count; region++)
        {
            // The inverse of marginal utility, c^η. It leaves out damage and abatement, so that no decision moves it.
            T consumption = (1 - step[saving.UsualRate[region]]) * step[growth.InitialOutput[region]];
            T perHead = growth.PerHead(step, region, consumption);
            T derivedScale = T.Pow(perHead, step[preferences.InequalityAversion]) / Units.MillionsPerBillion;

            T scale = step.Or(_statedScale[region], derivedScale);
            step[Scale[region]] = scale;
            largestMisfit = T.Max(largestMisfit, T.Abs(T.Log(scale / derivedScale)));
        }

        step.Warn(_scaleIsStale, largestMisfit - ScaleTolerance);
    }

    /// <summary>The weight w of a region in this period.</summary>
    public T WeightOf<T>(Step<T> step, int region)
        where T : struct, IReal<T>
    {
        if (_statedWeight[region].Given is not null)
        {
            return step[_statedWeight[region]];
        }

        if (_weighting.Value == Weighting.Utilitarian)
        {
            return UtilitarianWeight;
        }

        T scale = step.At(Scale[region], 0);
        return _negishiFactor.InUse ? scale * step[_negishiFactor[region]] : scale;
    }
}
