namespace CouplingEngine.Studies.SocialCost;

/// <summary>A quantity whose change counts as a loss.</summary>
/// <param name="IsShare">Whether it is a share of consumption, and not a flow of money.</param>
/// <param name="IsBorne">Whether consumption already has it taken off.</param>
internal sealed record Loss(QuantityPath Path, bool IsShare, bool IsBorne);

/// <summary>
/// Computes social costs from a run without a pulse and one with it. Both are the same <see cref="IRun{T}"/>, so they
/// share their draws, and all that precedes the pulse is computed once.
/// </summary>
internal sealed class PulseExperiment
{
    /// <summary>The workspace begins with consumption, population and the weights of one way to discount.</summary>
    private const int LeadingPaths = 3;

    private readonly SocialCostColumns _columns;
    private readonly QuantityPath _consumption;
    private readonly QuantityPath? _population;
    private readonly Loss[] _losses;

    /// <summary>The paths that are compared with and without the pulse: the losses, and then the responses.</summary>
    private readonly QuantityPath[] _compared;

    /// <summary>
    /// For each way to discount, what a loss so many periods after the pulse adds to the cost: (1 + ρ)^−t, in money per
    /// ton.
    /// </summary>
    private readonly double[][] _timeWeights;

    private readonly SplitCosts? _split;

    /// <param name="population">Null unless Ramsey's rule needs it.</param>
    /// <param name="toMoneyPerTon">From a loss per year, held for a period, to money per ton of the pulse.</param>
    /// <param name="split">Null where the costs are those of the world alone.</param>
    public PulseExperiment(
        SocialCostColumns columns,
        QuantityPath consumption,
        QuantityPath? population,
        Loss[] losses,
        QuantityPath[] responses,
        double toMoneyPerTon,
        SplitCosts? split
    )
    {
        _columns = columns;
        _consumption = consumption;
        _population = population;
        _losses = losses;
        _compared = [.. losses.Select(loss => loss.Path), .. responses];
        _timeWeights = [.. columns.Discounts.Select(discount => TimeWeights(discount, columns.Years, toMoneyPerTon))];
        _split = split;
    }

    /// <summary>The slots that it reads.</summary>
    public IEnumerable<int> Targets =>
        [
            .. _consumption.Slots,
            .. _population?.Slots ?? [],
            .. _compared.SelectMany(path => path.Slots),
            .. _split?.Targets ?? [],
        ];

    public IEnumerable<int> LossSlots => _losses.SelectMany(loss => loss.Path.Slots);

    /// <summary>How many numbers it works in.</summary>
    public int WorkspaceSize => SizeOfPaths + (_split?.WorkspaceSize ?? 0);

    private int Periods => _columns.Years.Length;

    /// <summary>Each compared path is held without the pulse, and as its change.</summary>
    private int SizeOfPaths => (LeadingPaths + 2 * _compared.Length) * Periods;

    /// <summary>Fills in the columns, from a run that stands evaluated without a pulse.</summary>
    /// <param name="flow">
    /// What is added to the emission. The results stay divided by the tons of the stated pulse.
    /// </param>
    public void Measure<T>(IRun<T> run, T flow, Span<T> results, Span<T> workspace)
        where T : struct, IReal<T>
    {
        var paths = new Paths<T>(workspace[..SizeOfPaths], Periods, _compared.Length)
        {
            Split = workspace[SizeOfPaths..],
        };
        _consumption.Read(run.Values, paths.Consumption);
        _population?.Read(run.Values, paths.Population);
        ReadCompared(run.Values, paths.Unpulsed);
        _split?.ReadUnpulsed(run.Values, paths.Split);

        // The latest pulse comes first, so that each run starts from what the one before left untouched.
        for (int pulse = _columns.PulseYears.Length - 1; pulse >= 0; pulse--)
        {
            run.Set(pulse, flow);
            run.Evaluate();
            ReadCompared(run.Values, paths.Changes);
            for (int i = 0; i < paths.Changes.Length; i++)
            {
                paths.Changes[i] -= paths.Unpulsed[i];
            }

            _split?.ReadPulsed(pulse, run.Values, paths.Split, results);
            WriteCosts(pulse, paths, results);
            WriteResponses(pulse, paths.Changes, results);

            // The earliest pulse stays, so that a failure in it can still be traced.
            if (pulse > 0)
            {
                run.Set(pulse, 0.0);
            }
        }
    }

    private static double[] TimeWeights(Discounting discount, int[] years, double toMoneyPerTon) =>
        [.. years.Select(year => toMoneyPerTon * Math.Pow(1 + discount.PureRate, years[0] - year))];

    /// <summary>What people have left after a loss.</summary>
    private static T NetConsumption<T>(T consumption, Loss loss, T lost)
        where T : struct, IReal<T>
    {
        if (loss.IsBorne)
        {
            return consumption;
        }

        return loss.IsShare ? consumption * (1 - lost) : consumption - lost;
    }

    private void ReadCompared<T>(ReadOnlySpan<T> slots, Span<T> values)
        where T : struct, IReal<T>
    {
        for (int path = 0; path < _compared.Length; path++)
        {
            _compared[path].Read(slots, values.Slice(path * Periods, Periods));
        }
    }

    /// <summary>A social cost is the sum over the periods of the change in a loss times its weight.</summary>
    private void WriteCosts<T>(int pulse, Paths<T> paths, Span<T> results)
        where T : struct, IReal<T>
    {
        int first = _columns.FirstPeriod(pulse);
        for (int loss = 0; loss < _losses.Length; loss++)
        {
            for (int discount = 0; discount < _timeWeights.Length; discount++)
            {
                CostColumns cost = _columns.Cost(pulse, _columns.VariantOf(loss, discount));
                Discounted<T> weights = ComputeWeights(paths, first, loss, discount);
                Span<T> changes = paths.Changes[(loss * Periods + first)..];
                Span<T> parts = results[cost.Parts];
                T total = 0;
                for (int t = 0; t < parts.Length; t++)
                {
                    parts[t] = weights.OfWorld[t] * changes[t];
                    total += parts[t];
                }

                results[cost.Total] = total;
                _split?.Write(cost, weights, paths.Split, results);
                if (weights.Aversion is { } aversion)
                {
                    T logOfStandard = _split?.LogOfReference(paths.Split, first) ?? T.Log(PerHead(paths, loss, first));
                    WriteCertaintyTerms(cost, weight: T.Exp(-aversion * logOfStandard), results);
                }
            }
        }
    }

    /// <summary>
    /// The certainty equivalent weighs a draw by its marginal utility in the pulse's year (EPA 2023).
    /// </summary>
    private static void WriteCertaintyTerms<T>(CostColumns cost, T weight, Span<T> results)
        where T : struct, IReal<T>
    {
        int column = cost.CertaintyWeight!.Value;
        results[column] = weight;
        foreach (int weighted in cost.TotalAndSectors)
        {
            results[++column] = weight * results[weighted];
        }
    }

    private void WriteResponses<T>(int pulse, Span<T> changes, Span<T> results)
        where T : struct, IReal<T>
    {
        int first = _columns.FirstPeriod(pulse);
        double perUnitOfPulse = 1 / _columns.Pulse.Size;
        for (int response = 0; response < _columns.Responses.Length; response++)
        {
            Span<T> change = changes[((_losses.Length + response) * Periods + first)..];
            Span<T> result = results[_columns.Response(pulse, response)];
            for (int t = 0; t < result.Length; t++)
            {
                result[t] = perUnitOfPulse * change[t];
            }
        }
    }

    /// <summary>What one more unit of a loss, in each period from the pulse's on, adds to the social cost.</summary>
    private Discounted<T> ComputeWeights<T>(Paths<T> paths, int first, int loss, int discount)
        where T : struct, IReal<T>
    {
        Span<T> weights = paths.Weights[first..];
        double[] timeWeights = _timeWeights[discount];
        for (int t = 0; t < weights.Length; t++)
        {
            weights[t] = _losses[loss].IsShare ? timeWeights[t] * paths.Consumption[first + t] : timeWeights[t];
        }

        // Ramsey's rule weighs each period by (c_t/c_0)^−η too.
        double? aversion = _columns.Discounts[discount].Aversion;
        if (aversion is not null)
        {
            T perHeadAtPulse = PerHead(paths, loss, first);
            for (int t = 0; t < weights.Length; t++)
            {
                weights[t] *= T.Exp(-aversion.Value * T.Log(PerHead(paths, loss, first + t) / perHeadAtPulse));
            }
        }

        return new Discounted<T>
        {
            OfWorld = weights,
            OfTimeAlone = timeWeights,
            Aversion = aversion,
        };
    }

    /// <summary>The world's consumption per head without the pulse, net of a loss.</summary>
    private T PerHead<T>(in Paths<T> paths, int loss, int period)
        where T : struct, IReal<T>
    {
        T lost = paths.Unpulsed[loss * Periods + period];
        return NetConsumption(paths.Consumption[period], _losses[loss], lost) / paths.Population[period];
    }

    /// <summary>The parts of the workspace. Those for the compared paths hold one path after another.</summary>
    private readonly ref struct Paths<T>(Span<T> workspace, int periods, int compared)
    {
        public Span<T> Consumption { get; } = workspace[..periods];

        public Span<T> Population { get; } = workspace.Slice(periods, periods);

        public Span<T> Weights { get; } = workspace.Slice(2 * periods, periods);

        public Span<T> Unpulsed { get; } = workspace.Slice(LeadingPaths * periods, compared * periods);

        public Span<T> Changes { get; } = workspace[^(compared * periods)..];

        /// <summary>What <see cref="SplitCosts"/> works in.</summary>
        public Span<T> Split { get; init; }
    }
}
