using System.Runtime.CompilerServices;
using static CouplingEngine.Plugins.Goldstein.Earth.Constants;
using static CouplingEngine.Plugins.Goldstein.Vectors.Layout;

namespace CouplingEngine.Plugins.Goldstein.Physics;

/// <summary>Ice grows, drifts with the top level of the ocean, and diffuses.</summary>
internal sealed class SeaIce<T>(Arena<T> arena, ClimateParameters parameters, Fields<T> fields)
    where T : unmanaged, ILanes<T>
{
    private readonly PaddedArray<T> _thickness = arena.Surface();
    private readonly PaddedArray<T> _fraction = arena.Surface();

    [MethodImpl(Kernel.Options)]
    public void Step()
    {
        Drift(fields.IceThickness, fields.IceThickening, _thickness);
        Drift(fields.IceFraction, fields.IceSpreading, _fraction);

        T heatPerIce = IceDensity * Fusion / TimeStep;
        T waterPerIce = IceDensity / parameters.WaterDensity / TimeStep;
        for (nint c = First; c < End; c += T.Count)
        {
            // Ice that is too thin, or negative, goes to the ocean, so that heat and water are conserved.
            T thickness = _thickness[c];
            T remainder = T.IfAbove(ThinnestIce, thickness, thickness);
            fields.OceanHeat[c] -= heatPerIce * remainder;
            fields.OceanWater[c] += waterPerIce * remainder;
            fields.IceThickness[c] = thickness - remainder;
            fields.IceFraction[c] = T.IfAbove(ThinnestIce, thickness, 0, T.Min(T.Max(_fraction[c], 0), 1));
        }
    }

    /// <summary>One step of thickness or cover, under its growth per second and the transport between cells.</summary>
    [MethodImpl(Kernel.Options)]
    private void Drift(PaddedArray<T> ice, PaddedArray<T> source, PaddedArray<T> next)
    {
        ice.Wrap();
        Currents<T> east = fields.East;
        Currents<T> north = fields.North;
        for (int j = 1; j <= Mesh.Rows; j++)
        {
            for (int i = 0; i < Row; i += T.Count)
            {
                nint c = At(i, j);
                nint top = At(i, j, 1);
                T iceNearby = ice[c] + ice[c - 1] + ice[c + 1] + ice[c - Row] + ice[c + Row];
                if (!T.AnyAbove(iceNearby, 0))
                {
                    next[c] = T.IfAbove(fields.Levels[c], 0, TimeStep * source[c]);
                    continue;
                }

                T throughEast = Flux(east, j, c, top, ice[c], ice[c + 1]);
                T throughWest = Flux(east, j, c - 1, top - 1, ice[c - 1], ice[c]);
                T throughNorth = Flux(north, j, c, top, ice[c], ice[c + Row]);
                T throughSouth = Flux(north, j - 1, c - Row, top - Slab, ice[c - Row], ice[c]);
                T outflow = throughEast - throughWest + throughNorth - throughSouth;
                next[c] = T.IfAbove(fields.Levels[c], 0, ice[c] + TimeStep * (source[c] - outflow));
            }
        }
    }

    /// <summary>The centered flux through a face, per area of a cell.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private T Flux(Currents<T> faces, int j, nint c, nint top, T before, T after)
    {
        T advection = 0.5 * faces.Velocity[top] * (before + after);
        T diffusion = parameters.IceDiffusivity * faces.InverseDistance[j] * (after - before);
        return T.IfAbove(faces.OpenLevels[c], 0, faces.LengthPerArea[j] * (advection - diffusion));
    }
}
