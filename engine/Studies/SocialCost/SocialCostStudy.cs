using CouplingEngine.Core.Numbers;
using CouplingEngine.Studies.Sample;
using CouplingEngine.Studies.Simulate;

namespace CouplingEngine.Studies.SocialCost;

/// <summary>
/// The social cost of a gas from the difference between a run with a pulse and one without. Both are one <see cref="Run{T}"/>,
/// so they share their draws, and all that precedes the pulse is computed once.
/// </summary>
internal sealed class SocialCostStudy : IEnsembleStudy
{
    private readonly Model _model;
    private readonly SocialCostChecks _checks;
    private readonly Pulse _pulse;
    private readonly Discounting[] _discounts;
    private readonly SocialCostColumns _layout;
    private readonly QuantityPath _consumption;
    private readonly QuantityPath? _population;
    private readonly (QuantityPath Track, bool IsShare)[] _losses;
    private readonly QuantityPath[] _responses;

    /// <summary>For each discounting, what pure time makes of a loss so many periods after the pulse.</summary>
    private readonly double[][] _timeFactors;

    /// <summary>From a loss per year, held for a period, to money per ton.</summary>
    private readonly double _perTon;

    public SocialCostStudy(Case studyCase, SocialCostKeys keys)
    {
        Model model = studyCase.Model;
        LastYear = keys.Until;
        (_model, _pulse, _discounts) = (model, new Pulse(model, keys), keys.Discount);
        Quantity consumption = keys.Series(model, "consumption", keys.Consumption);
        Clock clock = consumption.Clock;
        string money = Unit.Parse(consumption.Unit).Dimensions.Keys.Except(["yr"]).ToList() is [var only]
            ? only
            : throw keys.Error("consumption", $"'{keys.Consumption}' is in {consumption.Unit}. Name a flow of money.");
        _perTon =
            clock.Step
            * model.Conversions.Factor(
                consumption.Unit,
                $"{money}/yr",
                keys.NodeOf("consumption"),
                $"'{keys.Consumption}'"
            )
            / _pulse.Tons;

        int[] valued = [.. model.PeriodsOf(consumption).Select(clock.Year).Where(year => year <= (keys.Until ?? year))];
        int[] pulses = PulseYears(
            keys,
            [.. valued.Intersect(model.PeriodsOf(_pulse.Emissions).Select(_pulse.Emissions.Clock.Year))]
        );
        int[] years = [.. valued.Where(year => year >= pulses[0])];
        Quantity[] responses =
        [
            .. (
                keys.Responses
                ??
                [
                    .. model
                        .Quantities.Where(quantity => quantity.Name == SharedQuantities.Temperature)
                        .Select(model.LabelOf),
                ]
            )
                .Distinct()
                .Select(name => keys.Series(model, "responses", name)),
        ];
        _layout = new SocialCostColumns(
            keys,
            _pulse,
            money,
            pulses,
            years,
            [.. responses.Select(quantity => (model.LabelOf(quantity), quantity.Unit))]
        );

        _consumption = Along(consumption, "consumption");
        _population = _discounts.All(discount => discount.Rate is not null)
            ? null
            : Along(keys.Series(model, "population", keys.Population), "discount");
        _losses =
            keys.Losses.Count == 0
                ? [(Along(consumption, "consumption", -1), false)]
                : [.. keys.Losses.Values.Select(name => Loss(keys.Series(model, "losses", name)))];
        _responses = [.. responses.Select(quantity => Along(quantity, "responses"))];
        _timeFactors =
        [
            .. _discounts.Select(discount =>
                years.Select(year => Math.Pow(1 + discount.PureRate, years[0] - year)).ToArray()
            ),
        ];
        Independents =
        [
            .. pulses.Select(year =>
                IndependentVariable.Add(_pulse.Emissions, _pulse.Emissions.Clock.PeriodOf(year)!.Value)
            ),
        ];
        _checks = new SocialCostChecks(studyCase, keys, _pulse, [.. _losses.SelectMany(loss => loss.Track.Slots)]);
        _checks.RefuseMeaningless();

        QuantityPath Along(Quantity quantity, string key, double factor = 1) =>
            new(model, quantity, years, clock.Step, keys.NodeOf(key), factor);

        (QuantityPath, bool) Loss(Quantity loss)
        {
            bool isShare = Unit.Parse(loss.Unit).Dimensions.Count == 0;
            return (
                Along(
                    loss,
                    "losses",
                    model.Conversions.Factor(
                        loss.Unit,
                        isShare ? "1" : consumption.Unit,
                        keys.NodeOf("losses"),
                        $"'{loss.FullName}'"
                    )
                ),
                isShare
            );
        }
    }

    public IReadOnlyList<Column> Columns => _layout.Columns;

    public IReadOnlyList<IndependentVariable> Independents { get; }

    public int? LastYear { get; }

    public IEnumerable<string> OwnVariables => Columns.Select(column => column.Variable).Distinct();

    public IEnumerable<int> Targets =>
        new[] { _consumption, _population }
            .OfType<QuantityPath>()
            .Concat(_losses.Select(loss => loss.Track))
            .Concat(_responses)
            .SelectMany(track => track.Slots);

    // Consumption, population and the weights of one discounting; and each loss and response without the pulse and as its change.
    public int WorkspaceSize => (3 + 2 * (_losses.Length + _responses.Length)) * Years;

    private int Years => _layout.Years.Length;

    public IEnumerable<RunWarning> WarningsBeforeRun() =>
        [.. LapsingPolicies.Find(_model, LastYear), .. _checks.WarningsBeforeRun()];

    public Task<StudyResult> RunAsync(StudyContext context)
    {
        StudyResult unpulsed = Unpulsed(context.Monitor);
        using var run = new Run<Float64>(new Plan(_model, Independents, Targets), context.Monitor);
        run.Evaluate();
        var measured = new Float64[Columns.Count];
        Measure(run, measured, new Float64[WorkspaceSize]);
        run.ThrowIfNotFinite();
        double[] values = Array.ConvertAll(measured, number => number.Value);
        if (!values.All(double.IsFinite))
        {
            throw new RunException(
                "The social cost is not a finite number. Check that consumption stays above zero, or end the sum sooner with 'until'."
            );
        }

        List<ResultRow> rows = [.. Columns.Zip(values, (column, value) => column.Row(value))];
        StudyResult result = Present(values, "one run");
        return Task.FromResult(
            result with
            {
                Warnings = [.. unpulsed.Warnings, .. result.Warnings],
                Rows = [.. rows, .. unpulsed.Rows],
                Fields = unpulsed.Fields,
                Headline = [.. rows.Where((_, place) => !Columns[place].MeanOnly)],
            }
        );
    }

    public StudyResult Present(IReadOnlyList<double> columns, string basis) =>
        _layout.Present(columns, basis) with
        {
            Warnings =
            [
                .. Columns
                    .Where((column, place) => !column.MeanOnly && columns[place] == 0)
                    .Take(1)
                    .Select(SocialCostChecks.ZeroCost),
            ],
        };

    public IEnumerable<RunWarning> Audit(
        Run<Float64> run,
        IEnumerable<int> trialDraws,
        Action<int> setDraw,
        int draws
    ) => new DiscontinuityCheck(this, _pulse, run).Find(trialDraws, setDraw, draws);

    public void Measure<T>(Run<T> run, Span<T> columns, Span<T> workspace)
        where T : struct, IReal<T> => Measure(run, _pulse.Flow, columns, workspace);

    /// <summary>Measures a pulse of any size. The results stay divided by the tons of the stated one.</summary>
    /// <param name="flow">What is added to the emission, in its own unit.</param>
    public void Measure<T>(Run<T> run, double flow, Span<T> columns, Span<T> workspace)
        where T : struct, IReal<T>
    {
        int tracked = (_losses.Length + _responses.Length) * Years;
        Span<T> consumption = workspace[..Years],
            population = workspace.Slice(Years, Years),
            weights = workspace.Slice(2 * Years, Years);
        Span<T> unpulsed = workspace.Slice(3 * Years, tracked),
            changes = workspace[^tracked..];
        _consumption.Read(run, consumption);
        _population?.Read(run, population);
        ReadTracks(run, unpulsed);

        // The latest pulse first, so that each run starts from what the one before left untouched.
        for (int pulse = Independents.Count - 1; pulse >= 0; pulse--)
        {
            run.Set(pulse, flow);
            run.Evaluate();
            ReadTracks(run, changes);
            for (int i = 0; i < tracked; i++)
            {
                changes[i] -= unpulsed[i];
            }

            int first = _layout.FirstPeriod(pulse);
            for (int loss = 0; loss < _losses.Length; loss++)
            {
                for (int discount = 0; discount < _discounts.Length; discount++)
                {
                    Weigh(
                        weights[first..],
                        loss,
                        discount,
                        consumption[first..],
                        population[first..],
                        unpulsed.Slice(loss * Years, Years)[first..]
                    );
                    Span<T> parts = columns[_layout.Parts(pulse, loss, discount)];
                    T total = 0;
                    for (int t = 0; t < parts.Length; t++)
                    {
                        total += parts[t] = weights[first + t] * changes[loss * Years + first + t];
                    }

                    columns[_layout.Total(pulse, loss, discount)] = total;
                }
            }

            for (int response = 0; response < _responses.Length; response++)
            {
                Span<T> perUnit = columns[_layout.Response(pulse, response)];
                for (int t = 0; t < perUnit.Length; t++)
                {
                    perUnit[t] = 1 / _pulse.Size * changes[(_losses.Length + response) * Years + first + t];
                }
            }

            // The earliest pulse stays, so that a failure in it can still be traced.
            if (pulse > 0)
            {
                run.Set(pulse, 0.0);
            }
        }
    }

    private static int[] PulseYears(SocialCostKeys keys, int[] possible)
    {
        foreach (int year in keys.Years.Except(possible))
        {
            throw keys.Error(
                "years",
                $"no period of both '{keys.Emissions}' and '{keys.Consumption}' begins in {year}{(keys.Until < year ? ", by 'until'" : "")}. {Suggestion.For("", possible.OrderBy(other => Math.Abs(other - year)).Take(3).Order().Select(other => $"{other}"))}"
            );
        }

        return keys.Years.Length > 0
            ? [.. keys.Years.Distinct().Order()]
            : throw keys.Error("years", "the list is empty. Give the year of at least one pulse.");
    }

    /// <summary>The model's own results: in all its years, or up to <c>until</c> where the later ones are not sound.</summary>
    private StudyResult Unpulsed(ProgressMonitor monitor)
    {
        try
        {
            StudyResult whole = Simulation.Run(Plan.ForAllQuantities(_model, []), [], monitor);
            if (LastYear is null || whole.Warnings.Count == 0)
            {
                return whole;
            }
        }
        catch (RunException) when (LastYear is not null)
        {
            // A failure by 'until' shows again below.
        }

        var counted =
            from quantity in _model.Quantities
            from period in _model.PeriodsOf(quantity)
            let slot = quantity.Slot(period)
            let computedIn = _model.WriterOf(slot)?.Year ?? quantity.Clock.Year(period)
            where computedIn <= LastYear
            select slot;
        return Simulation.Run(new Plan(_model, [], counted), [], monitor);
    }

    private void ReadTracks<T>(Run<T> run, Span<T> values)
        where T : struct, IReal<T>
    {
        for (int i = 0; i < _losses.Length + _responses.Length; i++)
        {
            (i < _losses.Length ? _losses[i].Track : _responses[i - _losses.Length]).Read(
                run,
                values.Slice(i * Years, Years)
            );
        }
    }

    /// <summary>What one more unit of a loss in each period from the pulse on adds to the social cost.</summary>
    private void Weigh<T>(
        Span<T> weights,
        int loss,
        int discount,
        Span<T> consumption,
        Span<T> population,
        Span<T> lost
    )
        where T : struct, IReal<T>
    {
        bool isShare = _losses[loss].IsShare;
        double[] timeFactors = _timeFactors[discount];
        for (int t = 0; t < weights.Length; t++)
        {
            weights[t] = isShare ? _perTon * timeFactors[t] * consumption[t] : _perTon * timeFactors[t];
        }

        if (_discounts[discount].InequalityAversion is not { } aversion)
        {
            return;
        }

        // People have what is left after a loss that consumption does not already bear.
        T atPulse = 1;
        for (int t = 0; t < weights.Length; t++)
        {
            T perHead =
                (
                    !_layout.HasNamedLosses ? consumption[t]
                    : isShare ? consumption[t] * (1 - lost[t])
                    : consumption[t] - lost[t]
                ) / population[t];
            atPulse = t == 0 ? perHead : atPulse;
            weights[t] *= T.Exp(-aversion * T.Log(perHead / atPulse));
        }
    }
}
