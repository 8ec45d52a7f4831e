using CouplingEngine.Plugins.Goldstein.Physics;

namespace CouplingEngine.Plugins.Goldstein.States;

/// <summary>Runs the climate year by year, and stops it as soon as it goes unstable.</summary>
internal sealed class Simulation(ClimateParameters parameters)
{
    /// <summary>No temperature in °C and no salinity of a stable run comes near this.</summary>
    private const double PlausibleMagnitude = 150;

    private Climate _climate = Climate.Create(parameters);

    public ClimateParameters Parameters => parameters;

    /// <summary>The state after the last year that was run or loaded.</summary>
    public ClimateState State { get; } = new();

    public void Load(ClimateState state)
    {
        state.Values.CopyTo(State.Values, 0);
        _climate.Load(state);
    }

    /// <exception cref="ArithmeticException">The model went unstable.</exception>
    public void RunYear(int year, Drivers start, Drivers end)
    {
        if (!TryRunYear(start, end))
        {
            throw Unstable($"{year}", end);
        }
    }

    /// <summary>Runs under observed CO2 from one year to another. Years before 1795 belong to the spin-up.</summary>
    /// <param name="progress">Told the share that is done, after each year.</param>
    public void RunHistory(int from, int to, Action<double> progress, CancellationToken cancellation)
    {
        for (int year = from; year < to; year++)
        {
            cancellation.ThrowIfCancellationRequested();
            var (start, end) = ObservedCo2.During(year);
            if (!TryRunYear(start, end))
            {
                bool isSpinUp = year < ObservedCo2.PreIndustrial;
                throw Unstable(isSpinUp ? $"year {year - from + 1} of its spin-up" : $"{year}", end);
            }

            progress((year + 1.0 - from) / (to - from));
        }
    }

    private bool TryRunYear(Drivers start, Drivers end)
    {
        _climate.RunYear(start, end);
        _climate.CopyTo(State);
        if (
            IsPlausible(State[SurfaceField.AirTemperature])
            && IsPlausible(State[OceanField.Temperature])
            && IsPlausible(State[OceanField.Salinity])
        )
        {
            return true;
        }

        // NaN has reached the padding as well, where loading a state would not clear it.
        _climate = Climate.Create(parameters);
        return false;
    }

    private static bool IsPlausible(ReadOnlySpan<double> field)
    {
        foreach (double value in field)
        {
            // Written so that NaN fails.
            if (!(Math.Abs(value) < PlausibleMagnitude))
            {
                return false;
            }
        }

        return true;
    }

    private ArithmeticException Unstable(string when, Drivers drivers) =>
        new($"The climate went unstable in {when}. The likely cause is {LikelyCause(drivers)}.");

    private string LikelyCause(Drivers drivers)
    {
        // With the default parameters the model is stable well beyond this forcing, in W/m².
        const double ModerateForcing = 15;
        TunableParameter? suspect = TunableParameter.FurthestFromDefault(parameters);
        if (suspect is not null && Math.Abs(drivers.Forcing) < ModerateForcing)
        {
            return $"'{suspect.Key}' = {suspect.Get(parameters):G6}: "
                + $"move it toward its default of {suspect.Default:G6}";
        }

        return $"the forcing of {drivers.Forcing:G4} W/m2, from 'concentration' = {drivers.Co2:G6} ppm "
            + $"and 'other_forcing' = {drivers.OtherForcing:G4} W/m2: check their values and units";
    }
}
