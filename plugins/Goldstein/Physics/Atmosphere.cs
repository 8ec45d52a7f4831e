using System.Runtime.CompilerServices;
using static CouplingEngine.Plugins.Goldstein.Earth.Constants;
using static CouplingEngine.Plugins.Goldstein.Vectors.Layout;

namespace CouplingEngine.Plugins.Goldstein.Physics;

/// <summary>
/// Carries heat or moisture by fixed winds and diffusion. A sub-step is a Crank-Nicolson step, solved by four Jacobi
/// sweeps and followed by a corrector in flux form, which conserves however far the sweeps are from convergence.
/// </summary>
/// <remarks>
/// The transport is <c>𝒩X − d X</c>, where 𝒩 weighs the four neighbors. With <c>D = 1 + ½ Δt d</c>, the stored
/// weights are those of <c>½ Δt 𝒩 / D</c>.
/// </remarks>
internal sealed class Atmosphere<T>
    where T : unmanaged, ILanes<T>
{
    private const int BandRows = 5;

    private readonly int _subSteps;
    private readonly Stencil _stencil;
    private readonly PaddedArray<T> _diagonal,
        _known,
        _odd,
        _even;

    /// <param name="wind">The wind that carries the quantity across a face, in m/s.</param>
    /// <param name="diffusivity">By face and row, in m²/s.</param>
    public Atmosphere(
        Arena<T> arena,
        FixedFields earth,
        Func<Face, int, int, double> wind,
        Func<Face, int, double> diffusivity
    )
    {
        _subSteps = earth.Parameters.AtmosphereSubSteps;
        Face east = earth.East,
            north = earth.North;

        // The shares of the cells on its two sides that cross a face in half a sub-step.
        (double Forward, double Backward) Crossing(Face face, int i, int j)
        {
            if (!face.Exists(j))
            {
                return default;
            }

            double v = wind(face, i, j),
                kappa = diffusivity(face, j),
                peclet = v * face.PecletLength / kappa;
            double mixing = v * peclet / (2 + Math.Abs(peclet)) / 2 + kappa / face.Distance(j);
            double scale = SubStep / 2 * face.Length(j) / Mesh.CellArea;
            return (scale * (mixing + v / 2), scale * (mixing - v / 2));
        }

        _diagonal = arena.Surface();
        for (int c = First; c < End; c++)
        {
            var (j, i) = Math.DivRem(c, Row);
            _diagonal.One(c) =
                1
                + Crossing(east, i, j).Forward
                + Crossing(east, i - 1, j).Backward
                + Crossing(north, i, j).Forward
                + Crossing(north, i, j - 1).Backward;
        }

        _stencil = new Stencil(
            west: arena.Surface((i, j) => Crossing(east, i - 1, j).Forward / _diagonal.One(At(i, j))),
            east: arena.Surface((i, j) => Crossing(east, i, j).Backward / _diagonal.One(At(i, j))),
            south: arena.Surface((i, j) => Crossing(north, i, j - 1).Forward / _diagonal.One(At(i, j))),
            north: arena.Surface((i, j) => Crossing(north, i, j).Backward / _diagonal.One(At(i, j)))
        );
        (_known, _odd, _even) = (arena.Surface(), arena.Surface(), arena.Surface());
    }

    private double SubStep => TimeStep / _subSteps;

    public static Atmosphere<T> ForHeat(Arena<T> arena, FixedFields earth) =>
        new(
            arena,
            earth,
            (face, i, j) => face.IsEast ? earth.Parameters.HeatAdvection * face.Wind(i, j) : 0,
            (face, j) => earth.HeatDiffusivity(face.Sine(j))
        );

    public static Atmosphere<T> ForMoisture(Arena<T> arena, FixedFields earth) =>
        new(
            arena,
            earth,
            (face, i, j) => earth.Parameters.MoistureAdvection * face.Wind(i, j),
            (_, _) => earth.Parameters.MoistureDiffusivity
        );

    /// <summary>Advances <paramref name="x"/> by one ocean step, under a constant <paramref name="source"/> per second.</summary>
    public void Step(PaddedArray<T> x, PaddedArray<T> source)
    {
        for (int subStep = 0; subStep < _subSteps; subStep++)
        {
            x.Wrap();

            // All five passes visit a band of rows while it is in the first-level cache, each one row behind the pass before.
            for (int j = 1; j <= Mesh.Rows + 4; j += BandRows)
            {
                FirstSweep(x, source, new Band(j));
                Sweep(_odd, _even, new Band(j - 1));
                Sweep(_even, _odd, new Band(j - 2));
                LastSweep(x, new Band(j - 3));
                Correct(x, source, new Band(j - 4));
            }
        }

        // The padding is computed along with the cells. Its values mean nothing, but must not grow without bound.
        x.ClearPadding();
    }

    [MethodImpl(Kernel.Options)]
    private void FirstSweep(PaddedArray<T> x, PaddedArray<T> source, Band rows)
    {
        var (stencil, diagonal, known, next) = (_stencil, _diagonal, _known, _odd);
        T dt = SubStep;
        for (nint c = rows.Start; c < rows.Stop; c += T.Count)
        {
            T inflow = stencil.Neighbors(x, c),
                explicitPart = ((2 - diagonal[c]) * x[c] + dt * source[c]) / diagonal[c] + inflow;
            known[c] = explicitPart;
            next[c] = explicitPart + inflow;
        }

        next.Wrap(rows.Start, rows.Stop);
    }

    [MethodImpl(Kernel.Options)]
    private void Sweep(PaddedArray<T> previous, PaddedArray<T> next, Band rows)
    {
        var (stencil, known) = (_stencil, _known);
        for (nint c = rows.Start; c < rows.Stop; c += T.Count)
        {
            next[c] = known[c] + stencil.Neighbors(previous, c);
        }

        next.Wrap(rows.Start, rows.Stop);
    }

    /// <summary>Leaves the value at the middle of the sub-step. Averaging the last two sweeps cancels their checkerboard error.</summary>
    [MethodImpl(Kernel.Options)]
    private void LastSweep(PaddedArray<T> x, Band rows)
    {
        var (stencil, known, previous, middle) = (_stencil, _known, _odd, _even);
        for (nint c = rows.Start; c < rows.Stop; c += T.Count)
        {
            middle[c] = 0.5 * x[c] + 0.25 * (previous[c] + known[c] + stencil.Neighbors(previous, c));
        }

        middle.Wrap(rows.Start, rows.Stop);
    }

    [MethodImpl(Kernel.Options)]
    private void Correct(PaddedArray<T> x, PaddedArray<T> source, Band rows)
    {
        var (stencil, diagonal, middle) = (_stencil, _diagonal, _even);
        T dt = SubStep;
        for (nint c = rows.Start; c < rows.Stop; c += T.Count)
        {
            x[c] += dt * source[c] + 2 * (diagonal[c] * (stencil.Neighbors(middle, c) - middle[c]) + middle[c]);
        }
    }

    /// <summary>The weights of 𝒩. A kernel copies them to a local, since the compiler reloads a field after every store.</summary>
    private readonly struct Stencil(
        PaddedArray<T> west,
        PaddedArray<T> east,
        PaddedArray<T> south,
        PaddedArray<T> north
    )
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public T Neighbors(PaddedArray<T> x, nint c) =>
            (west[c] * x[c - 1] + east[c] * x[c + 1]) + (south[c] * x[c - Row] + north[c] * x[c + Row]);
    }

    /// <summary>The part of a band, from row <paramref name="j"/> northward, that lies between the poles.</summary>
    private readonly struct Band(int j)
    {
        public readonly nint Start = Math.Max(j * Row, First),
            Stop = Math.Min((j + BandRows) * Row, End);
    }
}
