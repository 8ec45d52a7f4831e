using CouplingEngine.Studies.Optimize;

namespace CouplingEngine.Studies.Oracles;

/// <summary>A period in which a cap binds the economy.</summary>
/// <param name="Cap">The index of that cap.</param>
internal readonly record struct CappedPeriod(int Period, int Cap);

/// <summary>
/// The quantity at which a model is split, the milestones at which it is capped, and paths through the caps.
/// </summary>
internal sealed class Coupling
{
    private readonly Model _model;
    private readonly CouplingKeys _keys;

    public Coupling(Model model, CouplingKeys keys)
    {
        _model = model;
        _keys = keys;
        Quantity = model.Require(keys.NodeOf("quantity"));
        if (Quantity.Kind != QuantityKind.Stock)
        {
            throw keys.Error(
                "quantity",
                $"'{keys.Quantity}' cannot couple the oracles. "
                    + "Name a stock that a module gives, such as the carbon in the atmosphere."
            );
        }

        Milestones = keys.Years is null ? DefaultMilestones() : PeriodsOf(keys.Years);
        CheckMilestones();
        Years = [.. Milestones.Select(Clock.Year)];
        CheckOffset();

        PrescribedPath = Quantity.Owner is null ? ReadPrescribedPath() : null;
        PathIndependents = [.. AllPeriods.Select(period => IndependentVariable.Replace(Quantity, period))];
    }

    public Quantity Quantity { get; }

    public Clock Clock => Quantity.Clock;

    /// <summary>The periods that have a cap.</summary>
    public int[] Milestones { get; }

    /// <summary>The years of those periods.</summary>
    public int[] Years { get; }

    /// <summary>The path that the config prescribes; null where a module gives the quantity.</summary>
    public TimeSeries? PrescribedPath { get; }

    /// <summary>The independent variables that set the quantity in all its periods.</summary>
    public IndependentVariable[] PathIndependents { get; }

    /// <summary>Whether every period has a cap, apart from the first, which holds the initial value.</summary>
    public bool CapsEveryPeriod => Milestones.Length == Clock.Periods - 1;

    /// <summary>
    /// Whether the caps are there to steer the economy's own path, so that the limits are to be checked on it. Chosen
    /// milestones and an offset ask for straight lines instead, as in Drouet et al. (2004).
    /// </summary>
    public bool ChecksOwnPath =>
        PrescribedPath is null && _keys.Offset == 0 && (_keys.Years is null || CapsEveryPeriod);

    private IEnumerable<int> AllPeriods => Enumerable.Range(0, Clock.Periods);

    /// <summary>Turns derivatives by each period of the path into derivatives by each cap.</summary>
    /// <param name="capWeights">The result of <see cref="CapWeights"/>.</param>
    public static double[] SlopesByCap(double[][] capWeights, double[] slopesByPeriod)
    {
        double SlopeOf(double[] weights) => weights.Zip(slopesByPeriod, (weight, slope) => weight * slope).Sum();

        return Array.ConvertAll(capWeights, SlopeOf);
    }

    /// <summary>
    /// The milestones, and then the periods up to <c>hold_until</c>, in which the last cap goes on binding.
    /// </summary>
    public IEnumerable<CappedPeriod> CappedPeriods()
    {
        for (int cap = 0; cap < Milestones.Length; cap++)
        {
            yield return new CappedPeriod(Milestones[cap], cap);
        }

        int lastCap = Milestones.Length - 1;
        for (int period = Milestones[lastCap] + 1; period < Clock.Periods; period++)
        {
            if (Clock.Year(period) <= _keys.HoldUntil)
            {
                yield return new CappedPeriod(period, lastCap);
            }
        }
    }

    /// <summary>Whether another quantity is computed from the path of this one.</summary>
    public bool Moves(Quantity other) => new Plan(_model, PathIndependents, _model.SlotsOf(other)).Length > 0;

    public double[] AtMilestones(double[] path) => [.. Milestones.Select(period => path[period])];

    /// <summary>
    /// The path of straight lines from the initial value through the caps, which is level after the last.
    /// </summary>
    /// <param name="offset">How many years late each cap is read; by default as the impact side reads it.</param>
    public double[] PathThrough(double initialValue, IReadOnlyList<double> caps, int? offset = null)
    {
        int delay = offset ?? _keys.Offset;
        var corners = Years.Select((year, cap) => KeyValuePair.Create(year + delay, caps[cap]));
        var lines = new TimeSeries(corners.Prepend(KeyValuePair.Create(Clock.Start, initialValue)));
        return [.. AllPeriods.Select(period => lines[Clock.Year(period)])];
    }

    /// <summary>For each cap, its weight in each period of <see cref="PathThrough"/>.</summary>
    public double[][] CapWeights(int? offset = null)
    {
        var weights = new double[Milestones.Length][];
        for (int cap = 0; cap < weights.Length; cap++)
        {
            double[] onlyThisCap = new double[Milestones.Length];
            onlyThisCap[cap] = 1;
            weights[cap] = PathThrough(initialValue: 0, onlyThisCap, offset);
        }

        return weights;
    }

    /// <summary>A year that is not on the clock gets period 0, which is no valid milestone either.</summary>
    private int[] PeriodsOf(int[] years) => [.. years.Select(year => Clock.PeriodOf(year) ?? 0)];

    /// <summary>
    /// A cap for each period of the controls, and one at the end. The economy could not follow caps that lie closer.
    /// </summary>
    private int[] DefaultMilestones()
    {
        int[] periods = [.. Enumerable.Range(1, Clock.Periods - 1)];
        Quantity? finestControl = _model.Controls().MinBy(control => control.Clock.Step);
        if (finestControl is null || finestControl.Clock.Step <= Clock.Step)
        {
            return periods;
        }

        Clock controlClock = finestControl.Clock;
        double ControlPeriodOf(int period) =>
            Math.Floor((double)(Clock.Year(period) - controlClock.Start) / controlClock.Step);

        bool BeginsControlPeriod(int period) => ControlPeriodOf(period) > ControlPeriodOf(period - 1);

        return [.. periods.Where(period => period == periods[^1] || BeginsControlPeriod(period))];
    }

    private void CheckMilestones()
    {
        int[] previous = [0, .. Milestones];
        bool isOutOfOrder = Milestones.Where((period, cap) => period <= previous[cap]).Any();
        if (Milestones.Length == 0 || isOutOfOrder)
        {
            throw _keys.Error(
                "years",
                $"'{_keys.Quantity}' runs from {Clock}. List some of those years after the first, in ascending order."
            );
        }
    }

    private void CheckOffset()
    {
        int firstYearRead = Years[0] + _keys.Offset;
        if (firstYearRead <= Clock.Start)
        {
            throw _keys.Error(
                "offset",
                $"the first milestone would fall in {firstYearRead}, not after the start in {Clock.Start}. "
                    + "Use a larger offset."
            );
        }
    }

    private TimeSeries ReadPrescribedPath()
    {
        if (_keys.Years is null || _keys.Min is null)
        {
            throw _keys.Error(
                "quantity",
                $"'{_keys.Quantity}' is an input, so the engine knows neither the economy's periods nor its lowest "
                    + "path. Give 'years' and 'min'."
            );
        }

        int[] periods = [0, .. Milestones];
        if (periods.Except(_model.PeriodsOf(Quantity)).Any())
        {
            throw _keys.Error(
                "years",
                $"the input '{_keys.Quantity}' has to cover {Clock.Start} to {Years[^1]}. "
                    + "Give it more years, or choose other milestones."
            );
        }

        using var run = new ForwardRun(new Plan(_model, independents: [], periods.Select(Quantity.Slot)));
        IEnumerable<int> years = periods.Select(Clock.Year);
        return new TimeSeries(years.Zip(run.Targets(), KeyValuePair.Create));
    }
}
