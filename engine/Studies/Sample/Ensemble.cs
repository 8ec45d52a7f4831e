using CouplingEngine.Numerics.Sampling;

namespace CouplingEngine.Studies.Sample;

/// <summary>The members of a sample. Master and workers each build the same from the config, so that requests name runs only by number.</summary>
internal sealed class Ensemble
{
    private const int UsualDraws = 1000;

    private readonly Design _design;

    public Ensemble(Case studyCase)
    {
        Keys = (SampleKeys)studyCase.StudyKeys;
        Draws = Keys.Draws ?? Keys.Members?.Rows.Count ?? UsualDraws;
        Uncertainties = [.. Keys.Vary.Select(keys => new UncertainParameter(keys, Keys))];
        _design = new Design(Keys.Design, Draws, Uncertainties.Length, studyCase.Keys.Seed);
        CheckDesign();

        // The config's headline names statistics, of which the inner study knows nothing.
        Case inner = Keys.Inner(studyCase)
            .With("headline", ConfigNode.Null(studyCase.Config.Origin))
            .Varying(Uncertainties.Select(uncertainty => uncertainty.Path));
        ParameterRef?[] known = ParametersOf(inner);
        // An optional parameter has no place in a model until it has a value.
        Typical = !known.Contains(null)
            ? inner
            : inner.With(
                Uncertainties
                    .Where((_, i) => known[i] is null)
                    .Select(unknown => Setting(inner, unknown, unknown.Value(0, 0.5)))
            );
        Parameters = Typical == inner ? known : ParametersOf(Typical);
    }

    public SampleKeys Keys { get; }

    public int Draws { get; }

    public UncertainParameter[] Uncertainties { get; }

    /// <summary>The inner study, with a value for everything that is uncertain.</summary>
    public Case Typical { get; }

    /// <summary>For each uncertainty its parameter, or null if it is some other number of the config.</summary>
    public ParameterRef?[] Parameters { get; }

    /// <summary>For Sobol indices a draw is run as it is, then an independent one, then the first with each value in turn from the second.</summary>
    public int RunsPerSobolDraw => Uncertainties.Length + 2;

    /// <summary>The last year that counts for the inner study, where that is not the model's.</summary>
    public int? LastYear => (Typical.Study as IEnsembleStudy)?.LastYear;

    /// <summary>Whether a draw without a value in this column has failed.</summary>
    public bool Requires(Column column) => !(column.Year > LastYear);

    /// <summary>Up to <paramref name="count"/> draws, spread over the sample.</summary>
    public IEnumerable<int> TrialDraws(int count)
    {
        int trials = Math.Min(count, Draws);
        return Enumerable.Range(0, trials).Select(trial => (int)((long)trial * Draws / trials));
    }

    public IEnumerable<RunWarning> WarningsBeforeRun(Case studyCase) =>
        [
            .. Uncertainties.SelectMany(uncertainty => Keys.WarnIfOverridden(studyCase, uncertainty.Path, "vary")),
            .. Typical.WarningsBeforeRun,
        ];

    /// <summary>Refuses, before any run, every value that a draw could take and the model would not.</summary>
    public void Check()
    {
        Typical.Check();
        foreach (var (uncertainty, parameter) in Uncertainties.Zip(Parameters))
        {
            if (parameter is not null)
            {
                uncertainty.RefuseOutside(parameter.Declaration);
                continue;
            }

            if (DeclarationOf(Typical, uncertainty) is { InUse: false })
            {
                throw uncertainty.Place.Error(
                    $"the module's other settings leave '{uncertainty.Name}' unused, so it would change nothing. Remove the value that takes its place, or vary that."
                );
            }

            foreach (double extreme in uncertainty.Extremes())
            {
                try
                {
                    Typical.With([Setting(Typical, uncertainty, extreme)]).Check();
                }
                catch (InputException refusal)
                {
                    throw new InputException(
                        $"{refusal.Message} A draw of '{uncertainty.Name}' can be {extreme:G6}: truncate it with 'min' and 'max'."
                    );
                }
            }
        }
    }

    public double Value(int uncertainty, int run, bool sobol)
    {
        var (draw, variant) = sobol ? Math.DivRem(run, RunsPerSobolDraw) : (run, 0);
        bool fromSecond = variant == 1 || variant == uncertainty + 2;
        return Uncertainties[uncertainty]
            .Value(draw, _design[draw, uncertainty + (fromSecond ? Uncertainties.Length : 0)]);
    }

    /// <summary>The inner study with the values of one run written into its config.</summary>
    public Case CaseOf(int run, bool sobol)
    {
        ConfigNode config = Typical.Config;
        foreach (var (i, uncertainty) in Uncertainties.Index())
        {
            // One element of a list that a preset gives can be set only once the list stands in the config.
            if (
                Parameters[i] is { Declaration: ParameterList list }
                && !Uncertainties.Where((_, earlier) => earlier < i && Parameters[earlier]?.Declaration == list).Any()
            )
            {
                var values = ParameterRef
                    .All(Typical.Model)
                    .Where(parameter => parameter.Declaration == list)
                    .Select(parameter => ConfigNode.Of(parameter.Value, uncertainty.Place.Origin));
                config = config.Set(
                    uncertainty.Path[..uncertainty.Path.IndexOf('[')],
                    ConfigNode.Of(values, uncertainty.Place.Origin)
                );
            }

            config = config.Set(uncertainty.Path, ConfigNode.Of(Value(i, run, sobol), uncertainty.Place.Origin));
        }

        return new Case(new CaseConfig(Typical.Name, config), Typical.Catalog, Typical.Files);
    }

    private static Declaration? DeclarationOf(Case inner, UncertainParameter uncertainty) =>
        inner.HasModel && uncertainty.Path.Split('.', '[') is ["modules", var module, var name, ..]
            ? inner
                .Model.Components.FirstOrDefault(component => component.Name == module)
                ?.Choice.Reflected.Configurable.FirstOrDefault(declaration => declaration.Name == name)
            : null;

    private static KeyValuePair<string, ConfigNode> Setting(Case inner, UncertainParameter uncertainty, double value) =>
        uncertainty.Path.Split('.') is ["modules", var module, ..]
        && (!inner.Keys.Modules.ContainsKey(module) || DeclarationOf(inner, uncertainty) is null or ParameterList)
            ? throw uncertainty.Place.Error(
                $"the model has no parameter '{uncertainty.Name}'. {Suggestion.For(uncertainty.Name, inner.HasModel ? ParameterRef.All(inner.Model).Select(parameter => parameter.Path) : [])}"
            )
            : KeyValuePair.Create(uncertainty.Path, ConfigNode.Of(value, uncertainty.Place.Origin));

    private ParameterRef?[] ParametersOf(Case inner)
    {
        var parameters = (inner.HasModel ? ParameterRef.All(inner.Model) : []).ToDictionary(parameter =>
            "modules." + parameter.Path
        );
        return Array.ConvertAll(Uncertainties, uncertainty => parameters.GetValueOrDefault(uncertainty.Path));
    }

    private void CheckDesign()
    {
        if (Uncertainties.Length == 0)
        {
            throw Keys.Error(
                "vary",
                """there is nothing to vary. Add an entry such as { "parameter": "climate.sensitivity", "distribution": "uniform", "min": 2, "max": 4 }."""
            );
        }

        foreach (
            UncertainParameter twice in Uncertainties
                .GroupBy(uncertainty => uncertainty.Path)
                .SelectMany(same => same.Skip(1))
        )
        {
            throw twice.Place.Error($"'{twice.Name}' is listed twice. Keep one.");
        }

        bool allDrawn = Uncertainties.All(uncertainty => uncertainty.IsDrawn);
        if (
            Keys.Design == DesignKind.Grid
            && Math.Pow(_design.Levels, Uncertainties.Length) is var full
            && (full != Draws || !allDrawn)
        )
        {
            throw Keys.Error(
                "design",
                allDrawn
                    ? $"a grid over {Uncertainties.Length} parameters cannot have {Draws} points. Set 'draws' to {full}, or use the design latin_hypercube."
                    : "members from a table make no grid. Remove 'design'."
            );
        }

        if (
            Keys.Sobol
            && (Keys.Design == DesignKind.Grid || !allDrawn || (long)Draws * RunsPerSobolDraw > int.MaxValue / 2)
        )
        {
            throw Keys.Error(
                "sobol",
                "Sobol indices need independent draws, and at most a billion runs. Give every parameter a distribution, and use the design random or latin_hypercube."
            );
        }

        if (Keys.Members is not null && Uncertainties.All(uncertainty => uncertainty.IsDrawn))
        {
            throw Keys.Error(
                "members",
                "no entry of 'vary' names a 'column' of the members. Name one, or remove them."
            );
        }
    }
}
