using System.Runtime.CompilerServices;
using static CouplingEngine.Plugins.Goldstein.Earth.Constants;
using static CouplingEngine.Plugins.Goldstein.Vectors.Layout;

namespace CouplingEngine.Plugins.Goldstein.Physics;

/// <summary>
/// The part of the flow through east or north faces that varies with depth: frictional thermal wind, and Ekman flow in
/// the top level.
/// </summary>
internal sealed class BaroclinicFlow<T>
    where T : unmanaged, ILanes<T>
{
    /// <summary>The depth-mean force of wind and pressure, times the distance across the face, in m²/s².</summary>
    public readonly PaddedArray<T> Work;

    /// <summary>The weight of the balanced velocity in each step's new one.</summary>
    private const double Renewal = 1 - VelocityMemory;

    private readonly Face _face;

    /// <summary>g/ρ₀, in m⁴/s²/kg.</summary>
    private readonly double _buoyancy;

    private readonly int[] _deepest;
    private readonly PaddedArray<T> _density;
    private readonly PaddedArray<T> _velocity;

    // The open levels of each face, and of its two neighbors along its own line.
    private readonly PaddedArray<T> _open;
    private readonly PaddedArray<T> _openBefore;
    private readonly PaddedArray<T> _openAfter;

    // The vertical shear per difference in density across the face, and along it.
    private readonly PaddedArray<T> _shearAcross;
    private readonly PaddedArray<T> _shearAlong;

    /// <summary>The velocity that the wind gives the top level, in m/s.</summary>
    private readonly PaddedArray<T> _ekman;

    private readonly PaddedArray<T> _windWork;
    private readonly PaddedArray<T> _inverseDepth;
    private readonly PaddedArray<T> _depthMean;

    public BaroclinicFlow(Arena<T> arena, ClimateParameters parameters, Currents<T> currents, Fields<T> fields)
    {
        Face face = currents.Face;
        _face = face;
        _density = fields.Density;
        _deepest = fields.Deepest;
        _velocity = currents.Velocity;
        _open = currents.OpenLevels;
        _buoyancy = Gravity / parameters.WaterDensity;
        PaddedArray<T> OnOpenFaces(Func<int, int, double> value) =>
            arena.Surface((i, j) => face.OpenLevels(i, j) > 0 ? value(i, j) : 0, face.Dj);

        // The velocity at which drag and the Coriolis force balance a force with these components.
        double Balance(int i, int j, double across, double along)
        {
            double r = face.Drag(i, j);
            double f = face.Coriolis(j);
            return (r * across + face.Handedness * f * along) / (f * f + r * r);
        }

        _openBefore = OnOpenFaces((i, j) => face.OpenLevels(i - face.Dj, j - face.Di));
        _openAfter = OnOpenFaces((i, j) => face.OpenLevels(i + face.Dj, j + face.Di));
        _shearAcross = OnOpenFaces((i, j) => _buoyancy * Balance(i, j, 1 / face.Distance(j), 0));
        _shearAlong = OnOpenFaces((i, j) => _buoyancy * Balance(i, j, 0, 0.5 / face.Length(j)));
        double accelerationPerStress = parameters.WindStressScale / (parameters.WaterDensity * Mesh.Thickness[1]);
        _ekman = OnOpenFaces(
            (i, j) => accelerationPerStress * Balance(i, j, face.StressAcross(i, j), face.StressAlong(i, j))
        );
        double stressPerDensity = parameters.WindStressScale / parameters.WaterDensity;
        _windWork = OnOpenFaces((i, j) => stressPerDensity * face.StressAcross(i, j) * face.Distance(j));
        _inverseDepth = OnOpenFaces(face.InverseDepth);
        Work = arena.Surface();
        _depthMean = arena.Surface();
    }

    /// <summary>
    /// Relaxes the velocity toward the sheared flow, whose depth mean <see cref="SetDepthMean"/> then replaces.
    /// </summary>
    [MethodImpl(Kernel.Options)]
    public void Shear()
    {
        PaddedArray<T> density = _density;
        PaddedArray<T> velocity = _velocity;
        double[] thickness = Mesh.Thickness;
        double[] spacing = Mesh.Spacing;
        nint across = _face.IsEast ? 1 : Slab;
        nint along = _face.IsEast ? Slab : 1;
        for (int j = 1; j <= Mesh.Rows; j++)
        {
            for (int i = 0; i < Row; i += T.Count)
            {
                nint c = At(i, j);
                nint cell = At(i, j, 1);
                T open = _open[c];
                T before = _openBefore[c];
                T after = _openAfter[c];
                T both = T.Min(before, after);
                T shearAcross = _shearAcross[c];
                T shearAlong = _shearAlong[c];
                T ekman = _ekman[c];

                // These go down the column.
                T levelsAbove = 0;
                T flow = 0;
                T pressure = 0;
                T shearAbove = 0;
                T jumpAbove = 0;
                T transport = 0;
                T pressureSum = 0;
                int deepest = _deepest[c];
                for (int k = 1; k <= deepest; k++, cell += Row, levelsAbove += 1)
                {
                    // Along the face, the density difference is centered where both neighbors are open, and one-sided
                    // where one is.
                    T jump = density[cell + across] - density[cell];
                    T here = density[cell + across] + density[cell];
                    T ahead = T.IfAbove(
                        after,
                        levelsAbove,
                        density[cell + along] + density[cell + along + across],
                        here
                    );
                    T behind = T.IfAbove(
                        before,
                        levelsAbove,
                        density[cell - along] + density[cell - along + across],
                        here
                    );
                    T weightAlong = T.IfAbove(both, levelsAbove, 0.5 * shearAlong, shearAlong);
                    T shear = shearAcross * jump + weightAlong * (ahead - behind);

                    // The trapezoid rule, down from the top level, above which the spacing is zero.
                    T halfSpacing = 0.5 * spacing[k - 1];
                    flow -= halfSpacing * (shearAbove + shear);
                    pressure += halfSpacing * (jumpAbove + jump);

                    T target = T.IfAbove(open, levelsAbove, flow + ekman);
                    velocity[cell] = VelocityMemory * velocity[cell] + Renewal * target;
                    transport += thickness[k] * target;
                    pressureSum += thickness[k] * T.IfAbove(open, levelsAbove, pressure);
                    shearAbove = shear;
                    jumpAbove = jump;
                    ekman = 0;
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
                nint c = At(i, j);
                nint cell = At(i, j, 1);
                T barotropic = perLength * _inverseDepth[c] * (psi[c] - psi[c - along]);
                T change = Renewal * (barotropic - _depthMean[c]);
                T open = _open[c];
                T levelsAbove = 0;
                int deepest = _deepest[c];
                for (int k = 1; k <= deepest; k++, cell += Row, levelsAbove += 1)
                {
                    velocity[cell] += T.IfAbove(open, levelsAbove, change);
                }
            }
        }
    }
}
