namespace CouplingEngine.Plugins.Impacts;

/// <summary>Warming against its own mean over some years, such as the IPCC's 1850 to 1900.</summary>
[Module("impact.rebased_temperature", "Warming above the mean of chosen years.", Preset = "ipcc")]
internal sealed class RebasedTemperature : GenericModule
{
    private readonly Setting<int> _from = new("from", "The first year of the baseline.");
    private readonly Setting<int> _to = new("to", "The last year of the baseline, itself included.");

    private readonly Input _temperature = new(
        SharedQuantities.Temperature,
        "K",
        QuantityKind.Stock,
        "Global mean warming."
    );

    private readonly StateList _baseline = new("baseline", "K", "The mean warming of the baseline's years.")
    {
        Length = 1,
        Constant = true,
    };

    private readonly Output _rebased = new(
        SharedQuantities.RebasedTemperature,
        "K",
        QuantityKind.Stock,
        "Warming above that mean."
    );

    /// <summary>The period from which all years of the baseline are known.</summary>
    private int _lastBaselinePeriod;

    [Phase]
    public void AverageBaseline<T>(Step<T> step)
        where T : struct, IReal<T>
    {
        if (step.Period != _lastBaselinePeriod)
        {
            return;
        }

        T sum = 0;
        for (int year = _from.Value; year <= _to.Value; year++)
        {
            sum += WarmingIn(step, year);
        }

        step.Write(_baseline)[0] = sum / (_to.Value - _from.Value + 1);
    }

    [Phase]
    public void Rebase<T>(Step<T> step)
        where T : struct, IReal<T> => step[_rebased] = step[_temperature] - step[_baseline][0];

    protected override void Configure(Clock clock)
    {
        if (_to.Value < _from.Value)
        {
            throw new SettingException(_to.Name, $"{_to.Value} is before 'from', {_from.Value}. Exchange the two.");
        }

        if (_from.Value < clock.Start || _to.Value > clock.End)
        {
            throw new SettingException(
                _from.Value < clock.Start ? _from.Name : _to.Name,
                $"the baseline is {_from.Value} to {_to.Value}, but the module runs from {clock}. "
                    + "Set its 'start' and 'end', and the climate's, so that they include the baseline."
            );
        }

        _lastBaselinePeriod = (_to.Value - clock.Start + clock.Step - 1) / clock.Step;
        _rebased.BaselineYear = (_from.Value + _to.Value) / 2;
    }

    /// <summary>Between two periods, warming is on a straight line.</summary>
    private T WarmingIn<T>(Step<T> step, int year)
        where T : struct, IReal<T>
    {
        var (period, yearsIntoPeriod) = Math.DivRem(year - step.Clock.Start, step.Years);
        T before = step.At(_temperature, period);
        if (yearsIntoPeriod == 0)
        {
            return before;
        }

        return before + (step.At(_temperature, period + 1) - before) * ((double)yearsIntoPeriod / step.Years);
    }
}
