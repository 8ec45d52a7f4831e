using CouplingEngine.Plugins.Goldstein.Earth;
using static CouplingEngine.Plugins.Goldstein.Earth.Constants;

namespace CouplingEngine.Goldstein.Tests.Naive;

/// <summary>Rain, radiation and the bulk formulae.</summary>
internal sealed class NaiveSurface(FixedFields earth, NaiveFields f)
{
    private static readonly double[,] LongWave =
    {
        { 243.414, -34.7968, 10.2790 },
        { 2.60065, -1.62064, 0.634856 },
        { 4.40272e-3, -2.26092e-2, 1.12265e-2 },
        { -2.05237e-5, -9.67e-5, 5.62925e-5 },
    };

    private readonly ClimateParameters _p = earth.Parameters;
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
        _transfer.CopyTo(f.OceanWater, 0);
        foreach (var (i, j) in Mesh.All)
        {
            int c = Mesh.Cell(i, j);
            double saturation = OverWater(f.Air[c]);
            f.Rain[c] =
                _p.AirDensity
                * _p.MoistureDepth
                / (_p.WaterDensity * TimeStep)
                * Math.Max(0, f.Humidity[c] - _p.RainHumidity * saturation);
            f.Humidity[c] = Math.Min(f.Humidity[c], _p.RainHumidity * saturation);

            var outlet = earth.Geography[i, j].Outlet;
            f.OceanWater[Mesh.Cell(outlet.I, outlet.J)] += f.Rain[c];

            var (heat, evaporation) =
                f.Levels[c] == 0 ? (FixedFields.Insolation(j) * (1 - FixedFields.Albedo(j)), 0) : OverSea(c, j);
            heat +=
                _p.WaterDensity * Vaporization * f.Rain[c] - Outgoing(f.Air[c], f.Humidity[c] / saturation) + forcing;
            f.AirWarming[c] = heat / (_p.AirDensity * _p.AirHeatCapacity * _p.HeatDepth);
            f.AirMoistening[c] = _p.WaterDensity * evaporation / (_p.AirDensity * _p.MoistureDepth);
        }
    }

    private (double Heat, double Evaporation) OverSea(int c, int j)
    {
        double a = f.IceFraction[c];
        double h = f.IceThickness[c];
        double freezing = Freezing(f.S[c]);
        double basal = _p.WaterDensity * BasalHeatCapacity * Mesh.Thickness[1] * (freezing - f.T[c]) / BasalTime;
        Fluxes open = Bulk(c, j, f.T[c], OverWater(f.T[c]), Vaporization, FixedFields.Albedo(j));
        f.IceTemperature[c] = a > 0 ? IceSurface(c, j, freezing) : 0;
        Fluxes ice = a > 0 ? OnIce(c, j, f.IceTemperature[c]) : default;

        double underIce = (basal - ice.Down) / (IceDensity * Fusion) - _p.WaterDensity / IceDensity * ice.Evaporation;
        double inOpen = Math.Max(0, (basal - open.Down) / (IceDensity * Fusion));
        double evaporation = (1 - a) * open.Evaporation + a * ice.Evaporation;
        f.IceThickening[c] = (1 - a) * inOpen + a * underIce;
        f.IceSpreading[c] = (1 - a) * inOpen / ThinnestIce + (h > 1e-12 ? Math.Min(0, a * a * underIce / (2 * h)) : 0);
        f.OceanHeat[c] = (1 - a) * Math.Max(basal, open.Down) + a * basal;
        f.OceanWater[c] -= evaporation + IceDensity / _p.WaterDensity * f.IceThickening[c];
        return ((1 - a) * open.Up + a * ice.Up, evaporation);
    }

    private double IceSurface(int c, int j, double freezing)
    {
        double t = f.IceTemperature[c];
        double h = f.IceThickness[c];
        double change = 1;
        for (int iteration = 0; iteration < 21 && Math.Abs(change) >= 1e-10; iteration++)
        {
            Fluxes flux = OnIce(c, j, t);
            double imbalance = h * flux.Down + IceConductivity * (freezing - t);
            double air = _p.AirDensity * flux.Dalton * _wind[c];
            if (t > 0 && imbalance > 0)
            {
                break;
            }

            double latent =
                flux.Evaporation > 0 ? Sublimation * air * OverIce(t) * 21.87 * 265.5 / Math.Pow(t + 265.5, 2) : 0;
            change =
                imbalance
                / (
                    IceConductivity
                    + h
                        * (
                            4 * SurfaceEmissivity * StefanBoltzmann * Math.Pow(t + ZeroCelsius, 3)
                            + 0.94 * _p.AirHeatCapacity * air
                            + latent
                        )
                );
            t += change;
        }

        return Math.Min(t, 0);
    }

    private Fluxes OnIce(int c, int j, double surface) =>
        Bulk(c, j, surface, OverIce(surface), Sublimation, IceAlbedo(f.Air[c]));

    private Fluxes Bulk(int c, int j, double surface, double saturation, double latentHeat, double albedo)
    {
        static double Fourth(double x) => x * x * x * x;

        double dalton = Math.Clamp(1e-3 * (1.0022 - 0.0822 * (f.Air[c] - surface) + 0.0266 * _wind[c]), 6e-5, 2.19e-3);
        double shortWave = FixedFields.Insolation(j) * (1 - albedo);
        double sensible = _p.AirDensity * _p.AirHeatCapacity * 0.94 * dalton * _wind[c] * (surface - f.Air[c]);
        double longWave =
            StefanBoltzmann
            * (SurfaceEmissivity * Fourth(surface + ZeroCelsius) - AirEmissivity * Fourth(f.Air[c] + ZeroCelsius));
        double evaporation = Math.Max(
            0,
            _p.AirDensity / _p.WaterDensity * dalton * _wind[c] * (saturation - f.Humidity[c])
        );
        return new Fluxes(
            Down: (1 - _p.AirAbsorption) * shortWave - sensible - longWave - _p.WaterDensity * latentHeat * evaporation,
            Up: _p.AirAbsorption * shortWave + sensible + longWave,
            evaporation,
            dalton
        );
    }

    private readonly record struct Fluxes(double Down, double Up, double Evaporation, double Dalton);
}
