using System.Runtime.CompilerServices;
using static CouplingEngine.Plugins.Goldstein.Earth.Constants;
using static CouplingEngine.Plugins.Goldstein.Vectors.Layout;

namespace CouplingEngine.Plugins.Goldstein.Physics;

/// <summary>
/// Advects and mixes temperature and salinity by one forward step. Isoneutral mixing and eddy stirring have one diffusivity,
/// so their cross terms cancel in the horizontal flux and double in the vertical one (Griffies 1998).
/// </summary>
/// <remarks>The ocean is updated in place, row by row: all that a row needs of the old values to its south is in the faces between them.</remarks>
internal sealed class OceanTracers<T>(
    Arena<T> arena,
    ClimateParameters parameters,
    Fields<T> fields,
    Convection<T> convection
)
    where T : unmanaged, ILanes<T>
{
    // The slabs of a row of side faces: fluxes per cell area, and gradients.
    private const int HeatFlux = 0,
        SaltFlux = Slab,
        TemperatureGradient = 2 * Slab,
        SalinityGradient = 3 * Slab;

    // The slabs of a row of cells: products of gradients, summed over the four side faces, and the upward velocity at the top.
    private const int TT = 0,
        TS = Slab,
        SS = 2 * Slab,
        Upwelling = 3 * Slab;

    private readonly PaddedArray<T> _east = arena.Allocate(4 * Slab),
        _evenNorth = arena.Allocate(4 * Slab),
        _oddNorth = arena.Allocate(4 * Slab),
        _cells = arena.Allocate(4 * Slab);

    /// <summary>Upward fluxes through the top of each level of a row. The sea floor below the last stays zero.</summary>
    private readonly PaddedArray<T> _heatUp = arena.Allocate(Slab + Row),
        _saltUp = arena.Allocate(Slab + Row);

    private readonly double[] _inverseThickness = Array.ConvertAll(Mesh.Thickness, thickness => 1 / thickness);

    public void Step()
    {
        // The last row's north faces are closed, which leaves the first row's south faces zero.
        PaddedArray<T> south = _evenNorth,
            north = _oddNorth;
        for (int j = 1; j <= Mesh.Rows; j++)
        {
            SideFaces(j, fields.East, 1, _east);
            SideFaces(j, fields.North, Slab, north);
            Gather(j, south, north);
            Interfaces(j);
            Update(j, south, north);
            convection.Adjust(j);
            (south, north) = (north, south);
        }
    }

    /// <summary>
    /// The diffusion, in m/s, that turns a centered flux into the blended one, which tends to upwind as the Péclet number grows.
    /// </summary>
    /// <param name="threshold">The speed at which the Péclet number is 2.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Upwinding(T velocity, T threshold) => 0.5 * velocity * velocity / (threshold + T.Abs(velocity));

    [MethodImpl(Kernel.Options)]
    private void SideFaces(int j, Currents<T> faces, nint across, PaddedArray<T> result)
    {
        PaddedArray<T> t = fields.Temperature,
            s = fields.Salinity,
            velocity = faces.Velocity;
        T threshold = 2 * parameters.IsoneutralDiffusivity / faces.Face.PecletLength,
            perDistance = faces.InverseDistance[j];
        T diffusion = parameters.IsoneutralDiffusivity * faces.InverseDistance[j],
            perArea = faces.LengthPerArea[j];
        for (int i = 0; i < Row; i += T.Count)
        {
            T open = faces.OpenLevels[At(i, j)],
                above = 0;
            nint n = i,
                floor = Row * fields.Deepest[At(i, j)];
            for (nint o = At(i, j, 1); n < floor; n += Row, o += Row, above += 1)
            {
                T v = velocity[o],
                    advection = 0.5 * perArea * v,
                    mixing = perArea * (Upwinding(v, threshold) + diffusion);
                T warmer = T.IfAbove(open, above, t[o + across] - t[o]),
                    saltier = T.IfAbove(open, above, s[o + across] - s[o]);
                T heat = advection * (t[o + across] + t[o]) - mixing * warmer,
                    salt = advection * (s[o + across] + s[o]) - mixing * saltier;
                result[n + HeatFlux] = heat;
                result[n + SaltFlux] = salt;
                result[n + TemperatureGradient] = perDistance * warmer;
                result[n + SalinityGradient] = perDistance * saltier;
            }

            for (; n < Slab; n += Row)
            {
                result[n + HeatFlux] =
                    result[n + SaltFlux] =
                    result[n + TemperatureGradient] =
                    result[n + SalinityGradient] =
                        0;
            }
        }
    }

    /// <summary>Sums up each cell's side faces. Continuity gives the upward velocity, from zero at the sea floor.</summary>
    [MethodImpl(Kernel.Options)]
    private void Gather(int j, PaddedArray<T> south, PaddedArray<T> north)
    {
        PaddedArray<T> east = _east,
            cells = _cells,
            u = fields.East.Velocity,
            v = fields.North.Velocity;
        T eastLength = fields.East.LengthPerArea[j],
            northLength = fields.North.LengthPerArea[j],
            southLength = fields.North.LengthPerArea[j - 1];
        double[] thickness = Mesh.Thickness;
        for (int i = 0; i < Row; i += T.Count)
        {
            T w = 0;
            for (int k = fields.Deepest[At(i, j)]; k >= 1; k--)
            {
                nint n = At(i, 0, k),
                    o = At(i, j, k),
                    t = n + TemperatureGradient,
                    s = n + SalinityGradient;
                T te = east[t],
                    tw = east[t - 1],
                    tn = north[t],
                    ts = south[t],
                    se = east[s],
                    sw = east[s - 1],
                    sn = north[s],
                    ss = south[s];
                w -= thickness[k] * (eastLength * (u[o] - u[o - 1]) + northLength * v[o] - southLength * v[o - Slab]);
                cells[n + TT] = te * te + tw * tw + (tn * tn + ts * ts);
                cells[n + TS] = te * se + tw * sw + (tn * sn + ts * ss);
                cells[n + SS] = se * se + sw * sw + (sn * sn + ss * ss);
                cells[n + Upwelling] = w;
            }
        }
    }

    /// <summary>The upward fluxes between levels k and k + 1.</summary>
    [MethodImpl(Kernel.Options)]
    private void Interfaces(int j)
    {
        const double RhoS = Thermodynamics.HalineContraction;
        PaddedArray<T> t = fields.Temperature,
            s = fields.Salinity,
            levels = fields.Levels,
            cells = _cells,
            heatUp = _heatUp,
            saltUp = _saltUp;
        T taperScale = parameters.IsoneutralDiffusivity * MaxSlopeSquared * MaxSlopeSquared;
        ReadOnlySpan<int> deepest = fields.Deepest.AsSpan(At(0, j), Row);
        for (int k = 1; k < Mesh.Levels; k++)
        {
            double inverseSpacing = 1 / Mesh.Spacing[k];
            T perSpacing = inverseSpacing,
                diffusion = parameters.DiapycnalDiffusivity * inverseSpacing,
                level = k;
            for (nint i = 0, n = At(0, 0, k), o = At(0, j, k), c = At(0, j); i < Row; i += T.Count)
            {
                nint upper = n + i,
                    lower = upper + Row;
                if (k >= deepest[(int)i])
                {
                    heatUp[lower] = saltUp[lower] = 0;
                    continue;
                }

                T meanT = 0.5 * (t[o + i] + t[o + i + Row]),
                    warmer = t[o + i] - t[o + i + Row];
                T meanS = 0.5 * (s[o + i] + s[o + i + Row]),
                    saltier = s[o + i] - s[o + i + Row];
                T rhoT = Thermodynamics.ThermalExpansion(meanT),
                    rhoZ = perSpacing * (rhoT * warmer + RhoS * saltier);

                // Σ ρ_p T_p, Σ ρ_p S_p and ¼ Σ ρ_p², over the eight side faces p of the two levels.
                T ts = cells[upper + TS] + cells[lower + TS];
                T rhoByT = rhoT * (cells[upper + TT] + cells[lower + TT]) + RhoS * ts,
                    rhoByS = rhoT * ts + RhoS * (cells[upper + SS] + cells[lower + SS]);
                T rhoByRho = 0.25 * (rhoT * rhoByT + RhoS * rhoByS);

                // κ χ / ρ_z², with the taper χ = min(1, s²_max / s²)² of Gerdes et al. (1991) and s² = rhoByRho / ρ_z².
                T rhoZ2 = rhoZ * rhoZ,
                    steepest = T.Max(rhoByRho, MaxSlopeSquared * rhoZ2);
                T isoneutral = T.IfAbove(StableGradient, rhoZ, taperScale * rhoZ2 / (steepest * steepest));

                T w = cells[lower + Upwelling],
                    skew = 0.5 * rhoZ * isoneutral,
                    wet = levels[c + i];
                T mixing = Upwinding(w, 2 * diffusion) + diffusion + perSpacing * rhoByRho * isoneutral;
                heatUp[lower] = T.IfAbove(wet, level, w * meanT + skew * rhoByT - mixing * warmer);
                saltUp[lower] = T.IfAbove(wet, level, w * meanS + skew * rhoByS - mixing * saltier);
            }
        }
    }

    [MethodImpl(Kernel.Options)]
    private void Update(int j, PaddedArray<T> south, PaddedArray<T> north)
    {
        PaddedArray<T> t = fields.Temperature,
            s = fields.Salinity,
            east = _east,
            heatUp = _heatUp,
            saltUp = _saltUp;
        double[] inverseThickness = _inverseThickness;
        T coolingPerHeat = -1 / (parameters.WaterDensity * WaterHeatCapacity);
        for (int i = 0; i < Row; i += T.Count)
        {
            heatUp[i] = coolingPerHeat * fields.OceanHeat[At(i, j)];
            saltUp[i] = ReferenceSalinity * fields.OceanWater[At(i, j)];
            nint n = i,
                o = At(i, j, 1);
            for (int k = 1, deepest = fields.Deepest[At(i, j)]; k <= deepest; k++, n += Row, o += Row)
            {
                nint heat = n + HeatFlux,
                    salt = n + SaltFlux;
                T perThickness = inverseThickness[k];
                t[o] -=
                    TimeStep
                    * (
                        east[heat]
                        - east[heat - 1]
                        + (north[heat] - south[heat])
                        + perThickness * (heatUp[n] - heatUp[n + Row])
                    );
                s[o] -=
                    TimeStep
                    * (
                        east[salt]
                        - east[salt - 1]
                        + (north[salt] - south[salt])
                        + perThickness * (saltUp[n] - saltUp[n + Row])
                    );
            }
        }
    }
}
