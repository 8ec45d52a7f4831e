using CouplingEngine.Numerics.Sampling;

namespace CouplingEngine.Studies.Sample;

/// <summary>
/// The draws of a sample. Master and workers each build the same from the config, so that requests name runs only by
/// number.
/// </summary>
/// <remarks>
/// For the statistics, each draw is one run. For Sobol indices it is several: the draw as it is, then an independent
/// second draw, and then for each parameter a mixed run, which is the first draw with that parameter from the second.
/// So a mixed run has the first draw's noise.
/// </remarks>
internal sealed class Ensemble
{
    /// <summary>Among the runs of one draw for Sobol indices, the position of the independent second draw.</summary>
    public const int SecondDrawRun = 1;

    /// <summary>Among the runs of one draw for Sobol indices, the position of the first mixed run.</summary>
    public const int FirstMixedRun = 2;

    private const int DefaultDraws = 1000;

    /// <summary>The noise of second draws is numbered from here, beyond that of any first draw.</summary>
    private const int FirstNoiseOfSecondDraws = 1_000_000_000;

    private readonly Design _design;

    /// <summary>The numbers of the modules' random streams.</summary>
    private readonly RandomSlot[] _noise;

    /// <summary>Also true for a stream that is out of use, since a varied setting may bring it into use.</summary>
    private readonly bool _declaresStreams;

    public Ensemble(Case studyCase)
    {
        Keys = (SampleKeys)studyCase.StudyKeys;
        Draws = Keys.Draws ?? Keys.Members?.Rows.Count ?? DefaultDraws;
        Parameters = [.. Keys.Vary.Select(entry => new UncertainParameter(entry, Keys))];
        _design = new Design(Keys.Design, Draws, Parameters.Length, studyCase.Keys.Seed);
        SampleChecks.CheckDesign(Keys, Parameters, Draws, _design);

        // The config's headline names statistics, of which the inner study knows nothing.
        Case withoutHeadline = Keys.Inner(studyCase).With("headline", ConfigNode.Null(studyCase.Config.Origin));
        InnerCase = withoutHeadline.Varying(Parameters.Select(parameter => parameter.Path));
        ModelParameters = FindModelParameters(InnerCase);

        // An optional parameter has no place in a model until it has a value.
        UncertainParameter[] notInModel = [.. Parameters.Where((_, index) => ModelParameters[index] is null)];
        if (notInModel.Length > 0)
        {
            InnerCase = WithTypicalValues(InnerCase, notInModel);
            ModelParameters = FindModelParameters(InnerCase);
        }

        IReadOnlyList<Component> components = InnerCase.HasModel ? InnerCase.Model.Components : [];
        _noise = RandomSlot.All(components, studyCase.Keys.Seed);
        _declaresStreams = components.Any(component => component.DeclaresRandomStream);
        SampleChecks.CheckThatDrawsDiffer(Keys, isStochastic: _noise.Length > 0);
    }

    public SampleKeys Keys { get; }

    public int Draws { get; }

    /// <summary>The entries of <c>vary</c>.</summary>
    public UncertainParameter[] Parameters { get; }

    /// <summary>The case of the inner study, with some value for everything that is uncertain.</summary>
    public Case InnerCase { get; }

    /// <summary>
    /// For each of <see cref="Parameters"/> the model's parameter, or null if it is some other number of the config.
    /// </summary>
    public ParameterRef?[] ModelParameters { get; }

    /// <summary>
    /// What differs between runs on one plan: the uncertain parameters, and then the numbers of the random streams.
    /// There is such a plan only if all of <see cref="ModelParameters"/> exist.
    /// </summary>
    public IReadOnlyList<IndependentVariable> Independents =>
        field ??= [
            .. ModelParameters.Select(parameter => parameter!.Independent),
            .. _noise.Select(slot => slot.Independent),
        ];

    public int RunsPerSobolDraw => FirstMixedRun + Parameters.Length;

    /// <summary>The last year that counts for the inner study, where that is not the model's.</summary>
    public int? LastYear => (InnerCase.Study as IEnsembleStudy)?.LastYear;

    /// <summary>Whether a draw without a value in this column has failed.</summary>
    public bool Requires(Column column)
    {
        bool isAfterLastYear = column.Year > LastYear;
        return !isAfterLastYear && !column.IsAuxiliary;
    }

    /// <summary>Up to <paramref name="count"/> draws, spread evenly over the sample.</summary>
    public IEnumerable<int> TrialDraws(int count)
    {
        int trials = Math.Min(count, Draws);
        return Enumerable.Range(0, trials).Select(trial => (int)((long)trial * Draws / trials));
    }

    /// <summary>The value of one of <see cref="Parameters"/> in a run.</summary>
    /// <param name="sobol">Whether the run is counted among those for Sobol indices.</param>
    public double Value(int parameter, int run, bool sobol)
    {
        var (draw, runInDraw) = Locate(run, sobol);

        // The second draw lies in further dimensions of the design.
        bool isFromSecondDraw = runInDraw == SecondDrawRun || runInDraw == FirstMixedRun + parameter;
        int dimension = isFromSecondDraw ? Parameters.Length + parameter : parameter;
        return Parameters[parameter].Value(draw, _design[draw, dimension]);
    }

    /// <summary>The value of one of <see cref="Independents"/> in a run.</summary>
    public double ValueOfIndependent(int independent, int run, bool sobol)
    {
        if (independent < Parameters.Length)
        {
            return Value(independent, run, sobol);
        }

        return _noise[independent - Parameters.Length].ValueIn(NoiseDrawOf(run, sobol));
    }

    /// <summary>The case of the inner study, with the values of one run written into its config.</summary>
    public Case CaseOf(int run, bool sobol)
    {
        ConfigNode config = InnerCase.Config;
        HashSet<ParameterList> statedLists = [];
        foreach (var (index, parameter) in Parameters.Index())
        {
            // One element of a list that a preset gives can be set only once the list stands in the config.
            if (ModelParameters[index]?.Declaration is ParameterList list && statedLists.Add(list))
            {
                string listPath = parameter.Path[..parameter.Path.LastIndexOf('[')];
                config = config.Set(listPath, ValuesOf(list, parameter.Location.Origin));
            }

            double value = Value(index, run, sobol);
            config = config.Set(parameter.Path, ConfigNode.Of(value, parameter.Location.Origin));
        }

        // Any other config stays as it is, since journals know it by its hash.
        if (_declaresStreams)
        {
            config = config.With("noise_draw", ConfigNode.Of(NoiseDrawOf(run, sobol), config.Origin));
        }

        return new Case(new CaseConfig(InnerCase.Name, config), InnerCase.Catalog, InnerCase.Files)
        {
            LastModel = InnerCase.LastModel,
        };
    }

    private (int Draw, int RunInDraw) Locate(int run, bool sobol) =>
        sobol ? Math.DivRem(run, RunsPerSobolDraw) : (run, 0);

    private int NoiseDrawOf(int run, bool sobol)
    {
        var (draw, runInDraw) = Locate(run, sobol);
        return runInDraw == SecondDrawRun ? FirstNoiseOfSecondDraws + draw : draw;
    }

    private static Case WithTypicalValues(Case inner, UncertainParameter[] parameters) =>
        inner.With(parameters.Select(parameter => parameter.ChangeIn(inner, parameter.TypicalValue)));

    private ConfigNode ValuesOf(ParameterList list, Origin origin)
    {
        var elements = ParameterRef.All(InnerCase.Model).Where(parameter => parameter.Declaration == list);
        return ConfigNode.Of(elements.Select(element => ConfigNode.Of(element.Value, origin)), origin);
    }

    private ParameterRef?[] FindModelParameters(Case inner)
    {
        IEnumerable<ParameterRef> all = inner.HasModel ? ParameterRef.All(inner.Model) : [];
        var byPath = all.ToDictionary(parameter => "modules." + parameter.Path);
        return Array.ConvertAll(Parameters, parameter => byPath.GetValueOrDefault(parameter.Path));
    }
}
