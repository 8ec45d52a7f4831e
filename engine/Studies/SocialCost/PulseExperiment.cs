namespace CouplingEngine.Studies.SocialCost;

/// <summary>A quantity whose change counts as a loss.</summary>
/// <param name="IsShare">Whether it is a share of consumption, and not a flow of money.</param>
/// <param name="IsBorne">Whether consumption already has it taken off.</param>
internal sealed record Loss(QuantityPath Path, bool IsShare, bool IsBorne);

/// <summary>
/// Computes social costs from a run without a pulse and one with it. Both are the same <see cref="Run{T}"/>, so they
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

    /// <summary>For each way to discount, (1 + ρ)^−t for a loss so many periods after the pulse.</summary>
    private readonly double[][] _timeFactors;

    private readonly double _toMoneyPerTon;

    /// <param name="population">Null unless Ramsey's rule needs it.</param>
    /// <param name="toMoneyPerTon">From a loss per year, held for a period, to money per ton of the pulse.</param>
    public PulseExperiment(
        SocialCostColumns columns,
        QuantityPath consumption,
        QuantityPath? population,
        Loss[] losses,
        QuantityPath[] responses,
        double toMoneyPerTon
    )
    {
        _columns = columns;
        _consumption = consumption;
        _population = population;
        _losses = losses;
        _compared = [.. losses.Select(loss => loss.Path), .. responses];
        _timeFactors = [.. columns.Discounts.Select(discount => TimeFactors(discount, columns.Years))];
        _toMoneyPerTon = toMoneyPerTon;
    }

    /// <summary>The slots that it reads.</summary>
    public IEnumerable<int> Targets =>
        [.. _consumption.Slots, .. _population?.Slots ?? [], .. _compared.SelectMany(path => path.Slots)];

    public IEnumerable<int> LossSlots => _losses.SelectMany(loss => loss.Path.Slots);

    /// <summary>
    /// How many numbers it works in. Each compared path is held without the pulse, and as its change.
    /// </summary>
    public int WorkspaceSize => (LeadingPaths + 2 * _compared.Length) * Periods;

    private int Periods => _columns.Years.Length;

    /// <summary>Fills in the columns, from a run that stands evaluated without a pulse.</summary>
    /// <param name="flow">
    /// What is added to the emission. The results stay divided by the tons of the stated pulse.
    /// </param>
    public void Measure<T>(Run<T> run, double flow, Span<T> results, Span<T> workspace)
        where T : struct, IReal<T>
    {
        var paths = new Paths<T>(workspace, Periods, _compared.Length);
        _consumption.Read(run, paths.Consumption);
        _population?.Read(run, paths.Population);
        ReadCompared(run, paths.Unpulsed);

        // The latest pulse comes first, so that each run starts from what the one before left untouched.
        for (int pulse = _columns.PulseYears.Length - 1; pulse >= 0; pulse--)
        {
            run.Set(pulse, flow);
            run.Evaluate();
            ReadCompared(run, paths.Changes);
            for (int i = 0; i < paths.Changes.Length; i++)
            {
                paths.Changes[i] -= paths.Unpulsed[i];
            }

            WriteCosts(pulse, paths, results);
            WriteResponses(pulse, paths.Changes, results);

            // The earliest pulse stays, so that a failure in it can still be traced.
            if (pulse > 0)
            {
                run.Set(pulse, 0.0);
            }
        }
    }

    private static double[] TimeFactors(Discounting discount, int[] years) =>
        [.. years.Select(year => Math.Pow(1 + discount.PureRate, years[0] - year))];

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

    private void ReadCompared<T>(Run<T> run, Span<T> values)
        where T : struct, IReal<T>
    {
        for (int path = 0; path < _compared.Length; path++)
        {
            _compared[path].Read(run, values.Slice(path * Periods, Periods));
        }
    }

    /// <summary>A social cost is the sum over the periods of the change in a loss times its weight.</summary>
    private void WriteCosts<T>(int pulse, Paths<T> paths, Span<T> results)
        where T : struct, IReal<T>
    {
        int first = _columns.FirstPeriod(pulse);
        for (int loss = 0; loss < _losses.Length; loss++)
        {
            for (int discount = 0; discount < _timeFactors.Length; discount++)
            {
                ComputeWeights(paths, first, loss, discount);

                int variant = _columns.VariantOf(loss, discount);
                Span<T> parts = results[_columns.Parts(pulse, variant)];
                Span<T> weights = paths.Weights[first..];
                Span<T> changes = paths.Changes[(loss * Periods + first)..];
                T total = 0;
                for (int t = 0; t < parts.Length; t++)
                {
                    parts[t] = weights[t] * changes[t];
                    total += parts[t];
                }

                results[_columns.Total(pulse, variant)] = total;
            }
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
    private void ComputeWeights<T>(Paths<T> paths, int first, int lossIndex, int discount)
        where T : struct, IReal<T>
    {
        Loss loss = _losses[lossIndex];
        Span<T> weights = paths.Weights[first..];
        Span<T> consumption = paths.Consumption[first..];
        double[] timeFactors = _timeFactors[discount];
        for (int t = 0; t < weights.Length; t++)
        {
            double weightOfMoney = _toMoneyPerTon * timeFactors[t];
            weights[t] = loss.IsShare ? weightOfMoney * consumption[t] : weightOfMoney;
        }

        if (_columns.Discounts[discount].InequalityAversion is not { } aversion)
        {
            return;
        }

        // Ramsey's rule weighs each period by (c_t/c_0)^−η too.
        Span<T> population = paths.Population[first..];
        Span<T> lost = paths.Unpulsed[(lossIndex * Periods + first)..];
        T perHeadAtPulse = NetConsumption(consumption[0], loss, lost[0]) / population[0];
        for (int t = 0; t < weights.Length; t++)
        {
            T perHead = NetConsumption(consumption[t], loss, lost[t]) / population[t];
            weights[t] *= T.Exp(-aversion * T.Log(perHead / perHeadAtPulse));
        }
    }

    /// <summary>The parts of the workspace. Those for the compared paths hold one path after another.</summary>
    private readonly ref struct Paths<T>(Span<T> workspace, int periods, int compared)
    {
        public Span<T> Consumption { get; } = workspace[..periods];

        public Span<T> Population { get; } = workspace.Slice(periods, periods);

        public Span<T> Weights { get; } = workspace.Slice(2 * periods, periods);

        public Span<T> Unpulsed { get; } = workspace.Slice(LeadingPaths * periods, compared * periods);

        public Span<T> Changes { get; } = workspace[^(compared * periods)..];
    }
}
