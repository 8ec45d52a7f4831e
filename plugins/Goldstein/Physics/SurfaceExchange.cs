using System.Runtime.CompilerServices;
using static CouplingEngine.Plugins.Goldstein.Earth.Constants;
using static CouplingEngine.Plugins.Goldstein.Vectors.Layout;

namespace CouplingEngine.Plugins.Goldstein.Physics;

/// <summary>The exchange of heat and water between the air and the land, open water or ice below it.</summary>
internal sealed class SurfaceExchange<T>(Arena<T> arena, FixedFields earth, Fields<T> fields)
    where T : unmanaged, ILanes<T>
{
    /// <summary>
    /// The transfer coefficient of heat (the Stanton number) over that of moisture (the Dalton number).
    /// </summary>
    private const double StantonPerDalton = 0.94;

    /// <summary>In J/m³.</summary>
    private const double IceLatentHeat = IceDensity * Fusion;

    private readonly ClimateParameters _parameters = earth.Parameters;
    private readonly Rainfall<T> _rainfall = new(arena, earth, fields);
    private readonly PaddedArray<T> _windSpeed = arena.Surface(earth.WindSpeed);

    /// <param name="forcing">Of CO2 and all other agents, in W/m².</param>
    [MethodImpl(Kernel.Options)]
    public void Step(double forcing)
    {
        _rainfall.Step(forcing);
        for (int j = 1; j <= Mesh.Rows; j++)
        {
            ExchangeOverLandAndWater(j);
            for (int i = 0; i < Row; i += T.Count)
            {
                if (T.AnyAbove(fields.IceFraction[At(i, j)], 0))
                {
                    AddExchangeOverIce(i, j);
                }
                else
                {
                    fields.IceTemperature[At(i, j)] = 0;
                }
            }
        }
    }

    private double WarmingPerHeat => 1 / (_parameters.AirDensity * _parameters.AirHeatCapacity * _parameters.HeatDepth);

    private double MoisteningPerWater =>
        _parameters.WaterDensity / (_parameters.AirDensity * _parameters.MoistureDepth);

    [MethodImpl(Kernel.Options)]
    private void ExchangeOverLandAndWater(int j)
    {
        T sunlight = FixedFields.Insolation(j) * (1 - FixedFields.Albedo(j));
        T warmingPerHeat = WarmingPerHeat;
        T moisteningPerWater = MoisteningPerWater;
        T waterPerIce = IceDensity / _parameters.WaterDensity;
        for (int i = 0; i < Row; i += T.Count)
        {
            nint c = At(i, j);
            nint top = At(i, j, 1);
            T water = fields.Temperature[top];
            T levels = fields.Levels[c];
            T open = T.IfAbove(levels, 0, 1 - fields.IceFraction[c]);
            Fluxes flux = BulkFluxes(c, water, Thermodynamics.SaturationOverWater(water), Vaporization, sunlight);

            // Water that would cool below freezing makes ice instead.
            T basal = BasalHeat(Thermodynamics.FreezingPoint(fields.Salinity[top]), water);
            T growth = open * T.Max(0, basal - flux.IntoSurface) * (1 / IceLatentHeat);
            T evaporation = open * flux.Evaporation;

            // Land stores nothing, so the air above it takes all the sunlight.
            fields.AirWarming[c] =
                warmingPerHeat * (_rainfall.AirHeat[c] + T.IfAbove(levels, 0, open * flux.IntoAir, sunlight));
            fields.AirMoistening[c] = moisteningPerWater * evaporation;
            fields.IceThickening[c] = growth;
            fields.IceSpreading[c] = growth * (1 / ThinnestIce);
            fields.OceanHeat[c] = open * T.Max(basal, flux.IntoSurface);
            fields.OceanWater[c] = T.IfAbove(levels, 0, fields.OceanWater[c] - evaporation - waterPerIce * growth);
        }
    }

    [MethodImpl(Kernel.Options)]
    private void AddExchangeOverIce(int i, int j)
    {
        nint c = At(i, j);
        nint top = At(i, j, 1);
        T fraction = fields.IceFraction[c];
        T thickness = fields.IceThickness[c];
        T freezing = Thermodynamics.FreezingPoint(fields.Salinity[top]);

        // Ice is darker under warmer air.
        T albedo = T.Min(T.Max(0.40 - 0.04 * fields.AirTemperature[c], 0.2), 0.7);
        T sunlight = FixedFields.Insolation(j) * (1 - albedo);
        T surface = IceSurfaceTemperature(c, freezing, sunlight);
        fields.IceTemperature[c] = surface;

        Fluxes flux = BulkFluxes(c, surface, Thermodynamics.SaturationOverIce(surface), Sublimation, sunlight);
        T basal = BasalHeat(freezing, fields.Temperature[top]);
        T freezingRate = (basal - flux.IntoSurface) * (1 / IceLatentHeat);
        T sublimationRate = _parameters.WaterDensity / IceDensity * flux.Evaporation;
        T growth = fraction * (freezingRate - sublimationRate);

        fields.AirWarming[c] += WarmingPerHeat * fraction * flux.IntoAir;
        fields.AirMoistening[c] += MoisteningPerWater * fraction * flux.Evaporation;
        fields.IceThickening[c] += growth;
        fields.IceSpreading[c] += T.IfAbove(thickness, 1e-12, T.Min(0, fraction * growth / (2 * thickness)));
        fields.OceanHeat[c] += fraction * basal;
        fields.OceanWater[c] -= fraction * flux.Evaporation + IceDensity / _parameters.WaterDensity * growth;
    }

    /// <summary>
    /// Ice stores no heat, so conduction balances the flux at its surface. Newton's method starts from the last step's
    /// answer.
    /// </summary>
    [MethodImpl(Kernel.Options)]
    private T IceSurfaceTemperature(nint c, T freezing, T sunlight)
    {
        const int MaxIterations = 21;
        const double Tolerance = 1e-10;

        // A lane searches while this is positive.
        T searching = fields.IceFraction[c];
        T surface = fields.IceTemperature[c];
        T thickness = fields.IceThickness[c];
        for (int iteration = 0; iteration < MaxIterations && T.AnyAbove(searching, 0); iteration++)
        {
            T saturation = Thermodynamics.SaturationOverIce(surface);
            Fluxes flux = BulkFluxes(c, surface, saturation, Sublimation, sunlight);
            T imbalance = thickness * flux.IntoSurface + IceConductivity * (freezing - surface);

            T radiative = 4 * SurfaceEmissivity * Thermodynamics.BlackBody(surface) / (surface + ZeroCelsius);
            T latent = T.IfAbove(
                flux.Evaporation,
                0,
                Sublimation * saturation * Thermodynamics.SaturationGrowthOverIce(surface)
            );
            T damping =
                IceConductivity
                + thickness
                    * (radiative + flux.Ventilation * (StantonPerDalton * _parameters.AirHeatCapacity + latent));

            // A surface that is at its melting point and still gains heat stays as it is.
            T melting = T.Min(surface, imbalance);
            T change = T.IfAbove(melting, 0, 0, T.IfAbove(searching, 0, imbalance / damping));
            surface += change;
            searching = T.Abs(change) - Tolerance;
        }

        return T.IfAbove(fields.IceFraction[c], 0, T.Min(surface, 0));
    }

    /// <summary>The heat that would relax the top level toward freezing, in W/m².</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private T BasalHeat(T freezing, T water) =>
        _parameters.WaterDensity * Mesh.Thickness[1] * (BasalHeatCapacity / BasalTime) * (freezing - water);

    /// <summary>The bulk formulae, over a surface of some temperature and saturation humidity.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Fluxes BulkFluxes(nint c, T surface, T saturation, double latentHeat, T sunlight)
    {
        T air = fields.AirTemperature[c];
        T wind = _windSpeed[c];

        // The transfer coefficient rises with the wind and with instability, within bounds.
        T unboundedDalton = 1e-3 * (1.0022 - 0.0822 * (air - surface) + 0.0266 * wind);
        T dalton = T.Min(T.Max(unboundedDalton, 6e-5), 2.19e-3);
        T ventilation = _parameters.AirDensity * dalton * wind;

        T sensible = StantonPerDalton * _parameters.AirHeatCapacity * ventilation * (surface - air);
        T longWave =
            SurfaceEmissivity * Thermodynamics.BlackBody(surface) - AirEmissivity * Thermodynamics.BlackBody(air);
        T vapor = T.Max(0, ventilation * (saturation - fields.Humidity[c]));
        T intoAir = _parameters.AirAbsorption * sunlight + sensible + longWave;
        return new Fluxes
        {
            IntoAir = intoAir,
            IntoSurface = sunlight - intoAir - latentHeat * vapor,
            Evaporation = vapor * (1 / _parameters.WaterDensity),
            Ventilation = ventilation,
        };
    }

    private struct Fluxes
    {
        // In W/m².
        public T IntoAir;
        public T IntoSurface;

        /// <summary>In m/s of water.</summary>
        public T Evaporation;

        /// <summary>The air that touches the surface, in kg/m²/s.</summary>
        public T Ventilation;
    }
}
