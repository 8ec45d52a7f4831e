using System.Runtime.CompilerServices;
using static CouplingEngine.Plugins.Goldstein.Earth.Constants;
using static CouplingEngine.Plugins.Goldstein.Vectors.Layout;

namespace CouplingEngine.Plugins.Goldstein.Physics;

/// <summary>
/// Advects and mixes temperature and salinity by one forward step. Isoneutral mixing and eddy stirring have one
/// diffusivity, so their cross terms cancel in the horizontal flux and double in the vertical one (Griffies 1998).
/// </summary>
/// <remarks>
/// The ocean is updated in place, row by row: all that a row needs of the old values to its south is in the faces
/// between them. A <c>cell</c> is an index into an ocean field, and a <c>place</c> one into the arrays of a single row.
/// </remarks>
internal sealed class OceanTracers<T>(
    Arena<T> arena,
    ClimateParameters parameters,
    Fields<T> fields,
    Convection<T> convection
)
    where T : unmanaged, ILanes<T>
{
    // The slabs of a row of side faces: fluxes per cell area, and gradients.
    private const int HeatFlux = 0;
    private const int SaltFlux = Slab;
    private const int TemperatureGradient = 2 * Slab;
    private const int SalinityGradient = 3 * Slab;

    // The slabs of a row of cells: products of gradients, summed over the four side faces, and the upward velocity at
    // the top.
    private const int TT = 0;
    private const int TS = Slab;
    private const int SS = 2 * Slab;
    private const int Upwelling = 3 * Slab;

    private readonly PaddedArray<T> _east = arena.Allocate(4 * Slab);
    private readonly PaddedArray<T> _evenNorth = arena.Allocate(4 * Slab);
    private readonly PaddedArray<T> _oddNorth = arena.Allocate(4 * Slab);
    private readonly PaddedArray<T> _cells = arena.Allocate(4 * Slab);

    // Upward fluxes through the top of each level of a row. The sea floor below the last stays zero.
    private readonly PaddedArray<T> _heatUp = arena.Allocate(Slab + Row);
    private readonly PaddedArray<T> _saltUp = arena.Allocate(Slab + Row);

    private readonly double[] _inverseThickness = Array.ConvertAll(Mesh.Thickness, thickness => 1 / thickness);

    public void Step()
    {
        // The last row's north faces are closed, which leaves the first row's south faces zero.
        PaddedArray<T> south = _evenNorth;
        PaddedArray<T> north = _oddNorth;
        for (int j = 1; j <= Mesh.Rows; j++)
        {
            ComputeSideFluxes(j, fields.East, across: 1, _east);
            ComputeSideFluxes(j, fields.North, across: Slab, north);
            SumSideFaces(j, south, north);
            ComputeVerticalFluxes(j);
            ApplyFluxes(j, south, north);
            convection.Adjust(j);
            (south, north) = (north, south);
        }
    }

    /// <summary>
    /// The diffusion, in m/s, that turns a centered flux into the blended one, which tends to upwind as the Péclet
    /// number grows.
    /// </summary>
    /// <param name="threshold">The speed at which the Péclet number is 2.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Upwinding(T velocity, T threshold) => 0.5 * velocity * velocity / (threshold + T.Abs(velocity));

    /// <summary>The fluxes and gradients on the east or the north faces of a row.</summary>
    /// <param name="across">The offset to the cell on the other side.</param>
    [MethodImpl(Kernel.Options)]
    private void ComputeSideFluxes(int j, Currents<T> faces, nint across, PaddedArray<T> result)
    {
        PaddedArray<T> temperature = fields.Temperature;
        PaddedArray<T> salinity = fields.Salinity;
        PaddedArray<T> velocity = faces.Velocity;
        T threshold = 2 * parameters.IsoneutralDiffusivity / faces.Face.PecletLength;
        T perDistance = faces.InverseDistance[j];
        T diffusion = parameters.IsoneutralDiffusivity * faces.InverseDistance[j];
        T perArea = faces.LengthPerArea[j];
        for (int i = 0; i < Row; i += T.Count)
        {
            T open = faces.OpenLevels[At(i, j)];
            T above = 0;
            nint place = i;
            nint floor = Row * fields.Deepest[At(i, j)];
            for (nint cell = At(i, j, 1); place < floor; place += Row, cell += Row, above += 1)
            {
                T v = velocity[cell];
                T advection = 0.5 * perArea * v;
                T mixing = perArea * (Upwinding(v, threshold) + diffusion);
                T warmer = T.IfAbove(open, above, temperature[cell + across] - temperature[cell]);
                T saltier = T.IfAbove(open, above, salinity[cell + across] - salinity[cell]);
                T heat = advection * (temperature[cell + across] + temperature[cell]) - mixing * warmer;
                T salt = advection * (salinity[cell + across] + salinity[cell]) - mixing * saltier;
                result[place + HeatFlux] = heat;
                result[place + SaltFlux] = salt;
                result[place + TemperatureGradient] = perDistance * warmer;
                result[place + SalinityGradient] = perDistance * saltier;
            }

            for (; place < Slab; place += Row)
            {
                result[place + HeatFlux] = 0;
                result[place + SaltFlux] = 0;
                result[place + TemperatureGradient] = 0;
                result[place + SalinityGradient] = 0;
            }
        }
    }

    /// <summary>
    /// Sums up each cell's side faces. Continuity gives the upward velocity, from zero at the sea floor.
    /// </summary>
    [MethodImpl(Kernel.Options)]
    private void SumSideFaces(int j, PaddedArray<T> south, PaddedArray<T> north)
    {
        PaddedArray<T> east = _east;
        PaddedArray<T> cells = _cells;
        PaddedArray<T> u = fields.East.Velocity;
        PaddedArray<T> v = fields.North.Velocity;
        T eastLength = fields.East.LengthPerArea[j];
        T northLength = fields.North.LengthPerArea[j];
        T southLength = fields.North.LengthPerArea[j - 1];
        double[] thickness = Mesh.Thickness;
        for (int i = 0; i < Row; i += T.Count)
        {
            T w = 0;
            for (int k = fields.Deepest[At(i, j)]; k >= 1; k--)
            {
                nint place = At(i, 0, k);
                nint cell = At(i, j, k);
                T zonalOutflow = eastLength * (u[cell] - u[cell - 1]);
                w -= thickness[k] * (zonalOutflow + northLength * v[cell] - southLength * v[cell - Slab]);

                // The gradients of temperature (t) and salinity (s) on the four faces.
                T tEast = east[place + TemperatureGradient];
                T tWest = east[place + TemperatureGradient - 1];
                T tNorth = north[place + TemperatureGradient];
                T tSouth = south[place + TemperatureGradient];
                T sEast = east[place + SalinityGradient];
                T sWest = east[place + SalinityGradient - 1];
                T sNorth = north[place + SalinityGradient];
                T sSouth = south[place + SalinityGradient];
                cells[place + TT] = tEast * tEast + tWest * tWest + (tNorth * tNorth + tSouth * tSouth);
                cells[place + TS] = tEast * sEast + tWest * sWest + (tNorth * sNorth + tSouth * sSouth);
                cells[place + SS] = sEast * sEast + sWest * sWest + (sNorth * sNorth + sSouth * sSouth);
                cells[place + Upwelling] = w;
            }
        }
    }

    /// <summary>The upward fluxes between levels k and k + 1.</summary>
    [MethodImpl(Kernel.Options)]
    private void ComputeVerticalFluxes(int j)
    {
        const double RhoS = Thermodynamics.HalineContraction;
        PaddedArray<T> temperature = fields.Temperature;
        PaddedArray<T> salinity = fields.Salinity;
        PaddedArray<T> levels = fields.Levels;
        PaddedArray<T> cells = _cells;
        PaddedArray<T> heatUp = _heatUp;
        PaddedArray<T> saltUp = _saltUp;
        T taperScale = parameters.IsoneutralDiffusivity * MaxSlopeSquared * MaxSlopeSquared;
        ReadOnlySpan<int> deepest = fields.Deepest.AsSpan(At(0, j), Row);
        for (int k = 1; k < Mesh.Levels; k++)
        {
            double inverseSpacing = 1 / Mesh.Spacing[k];
            T perSpacing = inverseSpacing;
            T diffusion = parameters.DiapycnalDiffusivity * inverseSpacing;
            T level = k;
            nint place = At(0, 0, k);
            nint cell = At(0, j, k);
            nint c = At(0, j);
            for (nint i = 0; i < Row; i += T.Count)
            {
                nint upper = place + i;
                nint lower = upper + Row;
                if (k >= deepest[(int)i])
                {
                    heatUp[lower] = 0;
                    saltUp[lower] = 0;
                    continue;
                }

                T meanT = 0.5 * (temperature[cell + i] + temperature[cell + i + Row]);
                T warmer = temperature[cell + i] - temperature[cell + i + Row];
                T meanS = 0.5 * (salinity[cell + i] + salinity[cell + i + Row]);
                T saltier = salinity[cell + i] - salinity[cell + i + Row];
                T rhoT = Thermodynamics.ThermalExpansion(meanT);
                T rhoZ = perSpacing * (rhoT * warmer + RhoS * saltier);

                // Σ ρ_p T_p, Σ ρ_p S_p and ¼ Σ ρ_p², over the eight side faces p of the two levels.
                T ts = cells[upper + TS] + cells[lower + TS];
                T rhoByT = rhoT * (cells[upper + TT] + cells[lower + TT]) + RhoS * ts;
                T rhoByS = rhoT * ts + RhoS * (cells[upper + SS] + cells[lower + SS]);
                T rhoByRho = 0.25 * (rhoT * rhoByT + RhoS * rhoByS);

                // κ χ / ρ_z², with the taper χ = min(1, s²_max / s²)² of Gerdes et al. (1991) and s² = rhoByRho / ρ_z².
                T rhoZ2 = rhoZ * rhoZ;
                T steepest = T.Max(rhoByRho, MaxSlopeSquared * rhoZ2);
                T isoneutral = T.IfAbove(StableGradient, rhoZ, taperScale * rhoZ2 / (steepest * steepest));

                T w = cells[lower + Upwelling];
                T skew = 0.5 * rhoZ * isoneutral;
                T wet = levels[c + i];
                T mixing = Upwinding(w, 2 * diffusion) + diffusion + perSpacing * rhoByRho * isoneutral;
                heatUp[lower] = T.IfAbove(wet, level, w * meanT + skew * rhoByT - mixing * warmer);
                saltUp[lower] = T.IfAbove(wet, level, w * meanS + skew * rhoByS - mixing * saltier);
            }
        }
    }

    /// <summary>Takes from each cell of a row what flows out of it, with the exchange at the surface on top.</summary>
    [MethodImpl(Kernel.Options)]
    private void ApplyFluxes(int j, PaddedArray<T> south, PaddedArray<T> north)
    {
        PaddedArray<T> temperature = fields.Temperature;
        PaddedArray<T> salinity = fields.Salinity;
        PaddedArray<T> east = _east;
        PaddedArray<T> heatUp = _heatUp;
        PaddedArray<T> saltUp = _saltUp;
        double[] inverseThickness = _inverseThickness;
        T coolingPerHeat = -1 / (parameters.WaterDensity * WaterHeatCapacity);
        for (int i = 0; i < Row; i += T.Count)
        {
            heatUp[i] = coolingPerHeat * fields.OceanHeat[At(i, j)];
            saltUp[i] = ReferenceSalinity * fields.OceanWater[At(i, j)];
            nint place = i;
            nint cell = At(i, j, 1);
            int deepest = fields.Deepest[At(i, j)];
            for (int k = 1; k <= deepest; k++, place += Row, cell += Row)
            {
                nint heat = place + HeatFlux;
                nint salt = place + SaltFlux;
                T perThickness = inverseThickness[k];

                T heatSideways = east[heat] - east[heat - 1] + (north[heat] - south[heat]);
                T heatUpward = perThickness * (heatUp[place] - heatUp[place + Row]);
                temperature[cell] -= TimeStep * (heatSideways + heatUpward);

                T saltSideways = east[salt] - east[salt - 1] + (north[salt] - south[salt]);
                T saltUpward = perThickness * (saltUp[place] - saltUp[place + Row]);
                salinity[cell] -= TimeStep * (saltSideways + saltUpward);
            }
        }
    }
}
