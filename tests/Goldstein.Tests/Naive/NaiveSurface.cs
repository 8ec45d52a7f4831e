using CouplingEngine.Plugins.Goldstein.Earth;
using static CouplingEngine.Plugins.Goldstein.Earth.Constants;

namespace CouplingEngine.Goldstein.Tests.Naive;

/// <summary>Rain, radiation and the bulk formulae.</summary>
internal sealed class NaiveSurface(FixedFields earth, NaiveFields fields)
{
    private static readonly double[,] LongWave =
    {
        { 243.414, -34.7968, 10.2790 },
        { 2.60065, -1.62064, 0.634856 },
        { 4.40272e-3, -2.26092e-2, 1.12265e-2 },
        { -2.05237e-5, -9.67e-5, 5.62925e-5 },
    };

    private readonly ClimateParameters _parameters = earth.Parameters;
    private readonly double[] _wind = Mesh.Map(earth.WindSpeed);
    private readonly double[] _transfer = earth.FreshwaterTransfer();

    public static double OverWater(double t) => 0.0038 * Math.Exp(17.67 * t / (t + 243.5));

    public static double OverIce(double t) => 0.0038 * Math.Exp(21.87 * t / (t + 265.5));

    public static double Freezing(double s) => -0.0575 * s + 0.0017 * s * Math.Sqrt(s) - 0.0002 * s * s;

    public static double IceAlbedo(double air) => Math.Clamp(0.40 - 0.04 * air, 0.2, 0.7);

    public static double Outgoing(double air, double relativeHumidity)
    {
        double sum = 0;
        for (int a = 3; a >= 0; a--)
        {
            sum = sum * air + LongWave[a, 0] + relativeHumidity * (LongWave[a, 1] + relativeHumidity * LongWave[a, 2]);
        }

        return sum;
    }

    public void Step(double forcing)
    {
        _transfer.CopyTo(fields.OceanWater, 0);
        foreach (var (i, j) in Mesh.All)
        {
            int c = Mesh.Cell(i, j);
            double saturation = OverWater(fields.Air[c]);
            double mostHumidity = _parameters.RainHumidity * saturation;
            double rainPerHumidity =
                _parameters.AirDensity * _parameters.MoistureDepth / (_parameters.WaterDensity * TimeStep);
            fields.Rain[c] = rainPerHumidity * Math.Max(0, fields.Humidity[c] - mostHumidity);
            fields.Humidity[c] = Math.Min(fields.Humidity[c], mostHumidity);

            var outlet = earth.Geography[i, j].Outlet;
            fields.OceanWater[Mesh.Cell(outlet.I, outlet.J)] += fields.Rain[c];

            var (heat, evaporation) =
                fields.Levels[c] == 0 ? (FixedFields.Insolation(j) * (1 - FixedFields.Albedo(j)), 0) : OverSea(c, j);
            double condensation = _parameters.WaterDensity * Vaporization * fields.Rain[c];
            heat += condensation - Outgoing(fields.Air[c], fields.Humidity[c] / saturation) + forcing;
            fields.AirWarming[c] =
                heat / (_parameters.AirDensity * _parameters.AirHeatCapacity * _parameters.HeatDepth);
            fields.AirMoistening[c] =
                _parameters.WaterDensity * evaporation / (_parameters.AirDensity * _parameters.MoistureDepth);
        }
    }

    private (double Heat, double Evaporation) OverSea(int c, int j)
    {
        double a = fields.IceFraction[c];
        double h = fields.IceThickness[c];
        double freezing = Freezing(fields.S[c]);
        double basal =
            _parameters.WaterDensity * BasalHeatCapacity * Mesh.Thickness[1] * (freezing - fields.T[c]) / BasalTime;
        Fluxes open = Bulk(c, j, fields.T[c], OverWater(fields.T[c]), Vaporization, FixedFields.Albedo(j));
        fields.IceTemperature[c] = a > 0 ? IceSurface(c, j, freezing) : 0;
        Fluxes ice = a > 0 ? OnIce(c, j, fields.IceTemperature[c]) : default;

        double underIce =
            (basal - ice.Down) / (IceDensity * Fusion) - _parameters.WaterDensity / IceDensity * ice.Evaporation;
        double inOpen = Math.Max(0, (basal - open.Down) / (IceDensity * Fusion));
        double evaporation = (1 - a) * open.Evaporation + a * ice.Evaporation;
        fields.IceThickening[c] = (1 - a) * inOpen + a * underIce;
        double retreat = h > 1e-12 ? Math.Min(0, a * a * underIce / (2 * h)) : 0;
        fields.IceSpreading[c] = (1 - a) * inOpen / ThinnestIce + retreat;
        fields.OceanHeat[c] = (1 - a) * Math.Max(basal, open.Down) + a * basal;
        fields.OceanWater[c] -= evaporation + IceDensity / _parameters.WaterDensity * fields.IceThickening[c];
        return ((1 - a) * open.Up + a * ice.Up, evaporation);
    }

    private double IceSurface(int c, int j, double freezing)
    {
        double t = fields.IceTemperature[c];
        double h = fields.IceThickness[c];
        double change = 1;
        for (int iteration = 0; iteration < 21 && Math.Abs(change) >= 1e-10; iteration++)
        {
            Fluxes flux = OnIce(c, j, t);
            double imbalance = h * flux.Down + IceConductivity * (freezing - t);
            double air = _parameters.AirDensity * flux.Dalton * _wind[c];
            if (t > 0 && imbalance > 0)
            {
                break;
            }

            // Newton's method, with the slope of each flux by the surface temperature.
            double latent = 0;
            if (flux.Evaporation > 0)
            {
                latent = Sublimation * air * OverIce(t) * 21.87 * 265.5 / Math.Pow(t + 265.5, 2);
            }

            double radiative = 4 * SurfaceEmissivity * StefanBoltzmann * Math.Pow(t + ZeroCelsius, 3);
            double sensible = 0.94 * _parameters.AirHeatCapacity * air;
            change = imbalance / (IceConductivity + h * (radiative + sensible + latent));
            t += change;
        }

        return Math.Min(t, 0);
    }

    private Fluxes OnIce(int c, int j, double surface) =>
        Bulk(c, j, surface, OverIce(surface), Sublimation, IceAlbedo(fields.Air[c]));

    private Fluxes Bulk(int c, int j, double surface, double saturation, double latentHeat, double albedo)
    {
        static double Fourth(double x) => x * x * x * x;

        double unboundedDalton = 1e-3 * (1.0022 - 0.0822 * (fields.Air[c] - surface) + 0.0266 * _wind[c]);
        double dalton = Math.Clamp(unboundedDalton, 6e-5, 2.19e-3);
        double shortWave = FixedFields.Insolation(j) * (1 - albedo);
        double sensible =
            _parameters.AirDensity * _parameters.AirHeatCapacity * 0.94 * dalton * _wind[c] * (surface - fields.Air[c]);
        double longWave =
            StefanBoltzmann
            * (SurfaceEmissivity * Fourth(surface + ZeroCelsius) - AirEmissivity * Fourth(fields.Air[c] + ZeroCelsius));
        double evaporation = Math.Max(
            0,
            _parameters.AirDensity / _parameters.WaterDensity * dalton * _wind[c] * (saturation - fields.Humidity[c])
        );
        double latent = _parameters.WaterDensity * latentHeat * evaporation;
        double down = (1 - _parameters.AirAbsorption) * shortWave - sensible - longWave - latent;
        double up = _parameters.AirAbsorption * shortWave + sensible + longWave;
        return new Fluxes(down, up, evaporation, dalton);
    }

    private readonly record struct Fluxes(double Down, double Up, double Evaporation, double Dalton);
}
