using System.Runtime.CompilerServices;
using static CouplingEngine.Plugins.Goldstein.Earth.Constants;
using static CouplingEngine.Plugins.Goldstein.Vectors.Layout;

namespace CouplingEngine.Plugins.Goldstein.Physics;

/// <summary>The part of the flow through east or north faces that varies with depth: frictional thermal wind, and Ekman flow in the top level.</summary>
internal sealed class BaroclinicFlow<T>
    where T : unmanaged, ILanes<T>
{
    /// <summary>The depth-mean force of wind and pressure, times the distance across the face, in m²/s².</summary>
    public readonly PaddedArray<T> Work;

    private const double Renewal = 1 - VelocityMemory;

    private readonly Face _face;
    private readonly double _buoyancy;
    private readonly int[] _deepest;
    private readonly PaddedArray<T> _density,
        _velocity,
        _open,
        _openBefore,
        _openAfter;
    private readonly PaddedArray<T> _shearAcross,
        _shearAlong,
        _ekman,
        _windWork,
        _inverseDepth,
        _depthMean;

    public BaroclinicFlow(Arena<T> arena, ClimateParameters p, Currents<T> currents, Fields<T> fields)
    {
        Face face = _face = currents.Face;
        (_density, _deepest, _velocity, _open, _buoyancy) = (
            fields.Density,
            fields.Deepest,
            currents.Velocity,
            currents.OpenLevels,
            Gravity / p.WaterDensity
        );
        PaddedArray<T> OnOpenFaces(Func<int, int, double> value) =>
            arena.Surface((i, j) => face.OpenLevels(i, j) > 0 ? value(i, j) : 0, face.Dj);

        // The velocity at which drag and the Coriolis force balance a force with these components.
        double Balance(int i, int j, double across, double along)
        {
            double r = face.Drag(i, j),
                f = face.Coriolis(j);
            return (r * across + face.Handedness * f * along) / (f * f + r * r);
        }

        _openBefore = OnOpenFaces((i, j) => face.OpenLevels(i - face.Dj, j - face.Di));
        _openAfter = OnOpenFaces((i, j) => face.OpenLevels(i + face.Dj, j + face.Di));
        _shearAcross = OnOpenFaces((i, j) => _buoyancy * Balance(i, j, 1 / face.Distance(j), 0));
        _shearAlong = OnOpenFaces((i, j) => _buoyancy * Balance(i, j, 0, 0.5 / face.Length(j)));
        _ekman = OnOpenFaces(
            (i, j) =>
                p.WindStressScale
                / (p.WaterDensity * Mesh.Thickness[1])
                * Balance(i, j, face.StressAcross(i, j), face.StressAlong(i, j))
        );
        _windWork = OnOpenFaces(
            (i, j) => p.WindStressScale / p.WaterDensity * face.StressAcross(i, j) * face.Distance(j)
        );
        _inverseDepth = OnOpenFaces(face.InverseDepth);
        (Work, _depthMean) = (arena.Surface(), arena.Surface());
    }

    /// <summary>Relaxes the velocity toward the sheared flow, whose depth mean <see cref="SetDepthMean"/> then replaces.</summary>
    [MethodImpl(Kernel.Options)]
    public void Shear()
    {
        PaddedArray<T> rho = _density,
            velocity = _velocity;
        double[] thickness = Mesh.Thickness,
            spacing = Mesh.Spacing;
        nint across = _face.IsEast ? 1 : Slab,
            along = _face.IsEast ? Slab : 1;
        for (int j = 1; j <= Mesh.Rows; j++)
        {
            for (int i = 0; i < Row; i += T.Count)
            {
                nint c = At(i, j),
                    o = At(i, j, 1);
                T open = _open[c],
                    before = _openBefore[c],
                    after = _openAfter[c],
                    both = T.Min(before, after);
                T shearAcross = _shearAcross[c],
                    shearAlong = _shearAlong[c],
                    ekman = _ekman[c];
                T above = 0,
                    flow = 0,
                    pressure = 0,
                    shearAbove = 0,
                    jumpAbove = 0,
                    transport = 0,
                    pressureSum = 0;
                for (int k = 1, deepest = _deepest[c]; k <= deepest; k++, o += Row, above += 1)
                {
                    // Along the face, the density difference is centered where both neighbors are open, and one-sided where one is.
                    T jump = rho[o + across] - rho[o],
                        here = rho[o + across] + rho[o];
                    T rise =
                        T.IfAbove(after, above, rho[o + along] + rho[o + along + across], here)
                        - T.IfAbove(before, above, rho[o - along] + rho[o - along + across], here);
                    T shear = shearAcross * jump + T.IfAbove(both, above, 0.5 * shearAlong, shearAlong) * rise;

                    // The trapezoid rule, down from the top level, above which the spacing is zero.
                    T halfSpacing = 0.5 * spacing[k - 1];
                    flow -= halfSpacing * (shearAbove + shear);
                    pressure += halfSpacing * (jumpAbove + jump);

                    T target = T.IfAbove(open, above, flow + ekman);
                    velocity[o] = VelocityMemory * velocity[o] + Renewal * target;
                    transport += thickness[k] * target;
                    pressureSum += thickness[k] * T.IfAbove(open, above, pressure);
                    (shearAbove, jumpAbove, ekman) = (shear, jump, 0);
                }

                _depthMean[c] = _inverseDepth[c] * transport;
                Work[c] = _inverseDepth[c] * (_windWork[c] - _buoyancy * pressureSum);
            }
        }

        Work.Wrap();
    }

    /// <param name="psi">The barotropic streamfunction on north-eastern corners, in m³/s.</param>
    [MethodImpl(Kernel.Options)]
    public void SetDepthMean(PaddedArray<T> psi)
    {
        PaddedArray<T> velocity = _velocity;
        nint along = _face.IsEast ? Row : 1;
        for (int j = 1; _face.Exists(j); j++)
        {
            T perLength = -_face.Handedness / _face.Length(j);
            for (int i = 0; i < Row; i += T.Count)
            {
                nint c = At(i, j),
                    o = At(i, j, 1);
                T change = Renewal * (perLength * _inverseDepth[c] * (psi[c] - psi[c - along]) - _depthMean[c]),
                    open = _open[c],
                    above = 0;
                for (int k = 1, deepest = _deepest[c]; k <= deepest; k++, o += Row, above += 1)
                {
                    velocity[o] += T.IfAbove(open, above, change);
                }
            }
        }
    }
}
