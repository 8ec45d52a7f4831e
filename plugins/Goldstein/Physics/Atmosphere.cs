using System.Runtime.CompilerServices;
using static CouplingEngine.Plugins.Goldstein.Earth.Constants;
using static CouplingEngine.Plugins.Goldstein.Vectors.Layout;

namespace CouplingEngine.Plugins.Goldstein.Physics;

/// <summary>
/// Carries heat or moisture by fixed winds and diffusion. A sub-step is a Crank-Nicolson step, solved by four Jacobi
/// iterations and followed by a corrector in flux form, which conserves however far the iterations are from
/// convergence.
/// </summary>
/// <remarks>
/// The transport is <c>𝒩X − d X</c>, where 𝒩 weighs the four neighbors. With <c>D = 1 + ½ Δt d</c>, the stored
/// weights are those of <c>½ Δt 𝒩 / D</c>.
/// </remarks>
internal sealed class Atmosphere<T>
    where T : unmanaged, ILanes<T>
{
    /// <summary>So many rows of all the arrays fit into the first-level cache.</summary>
    private const int BandRows = 5;

    private readonly int _subSteps;
    private readonly Stencil _stencil;

    /// <summary>D.</summary>
    private readonly PaddedArray<T> _diagonal;

    /// <summary>The part of the new value that the old one and the source give.</summary>
    private readonly PaddedArray<T> _known;

    // The results of the odd and the even iterations.
    private readonly PaddedArray<T> _odd;
    private readonly PaddedArray<T> _even;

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
        Face east = earth.East;
        Face north = earth.North;

        // The shares of the cells on its two sides that cross a face in half a sub-step.
        (double Forward, double Backward) Crossing(Face face, int i, int j)
        {
            if (!face.Exists(j))
            {
                return default;
            }

            double velocity = wind(face, i, j);
            double kappa = diffusivity(face, j);
            double peclet = velocity * face.PecletLength / kappa;
            double upwinding = velocity * peclet / (2 + Math.Abs(peclet)) / 2;
            double mixing = upwinding + kappa / face.Distance(j);
            double scale = SubStep / 2 * face.Length(j) / Mesh.CellArea;
            return (scale * (mixing + velocity / 2), scale * (mixing - velocity / 2));
        }

        _diagonal = arena.Surface();
        for (int c = First; c < End; c++)
        {
            var (j, i) = Math.DivRem(c, Row);
            double toEast = Crossing(east, i, j).Forward;
            double toWest = Crossing(east, i - 1, j).Backward;
            double toNorth = Crossing(north, i, j).Forward;
            double toSouth = Crossing(north, i, j - 1).Backward;
            _diagonal.One(c) = 1 + toEast + toWest + toNorth + toSouth;
        }

        PaddedArray<T> Weights(Func<int, int, double> inflow) =>
            arena.Surface((i, j) => inflow(i, j) / _diagonal.One(At(i, j)));

        _stencil = new Stencil(
            west: Weights((i, j) => Crossing(east, i - 1, j).Forward),
            east: Weights((i, j) => Crossing(east, i, j).Backward),
            south: Weights((i, j) => Crossing(north, i, j - 1).Forward),
            north: Weights((i, j) => Crossing(north, i, j).Backward)
        );
        _known = arena.Surface();
        _odd = arena.Surface();
        _even = arena.Surface();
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

    /// <summary>
    /// Advances <paramref name="x"/> by one ocean step, under a constant <paramref name="source"/> per second.
    /// </summary>
    public void Step(PaddedArray<T> x, PaddedArray<T> source)
    {
        for (int subStep = 0; subStep < _subSteps; subStep++)
        {
            x.Wrap();

            // All five passes visit a band of rows while it is in the first-level cache, each one row behind the pass
            // before.
            for (int j = 1; j <= Mesh.Rows + 4; j += BandRows)
            {
                FirstIteration(x, source, new Band(j));
                Iterate(_odd, _even, new Band(j - 1));
                Iterate(_even, _odd, new Band(j - 2));
                LastIteration(x, new Band(j - 3));
                Correct(x, source, new Band(j - 4));
            }
        }

        // The padding is computed along with the cells. Its values mean nothing, but must not grow without bound.
        x.ClearPadding();
    }

    [MethodImpl(Kernel.Options)]
    private void FirstIteration(PaddedArray<T> x, PaddedArray<T> source, Band rows)
    {
        Stencil stencil = _stencil;
        PaddedArray<T> diagonal = _diagonal;
        PaddedArray<T> known = _known;
        PaddedArray<T> next = _odd;
        T dt = SubStep;
        for (nint c = rows.Start; c < rows.Stop; c += T.Count)
        {
            T inflow = stencil.Neighbors(x, c);
            T explicitPart = ((2 - diagonal[c]) * x[c] + dt * source[c]) / diagonal[c] + inflow;
            known[c] = explicitPart;
            next[c] = explicitPart + inflow;
        }

        next.Wrap(rows.Start, rows.Stop);
    }

    [MethodImpl(Kernel.Options)]
    private void Iterate(PaddedArray<T> previous, PaddedArray<T> next, Band rows)
    {
        Stencil stencil = _stencil;
        PaddedArray<T> known = _known;
        for (nint c = rows.Start; c < rows.Stop; c += T.Count)
        {
            next[c] = known[c] + stencil.Neighbors(previous, c);
        }

        next.Wrap(rows.Start, rows.Stop);
    }

    /// <summary>
    /// Leaves the value at the middle of the sub-step. Averaging the last two iterations cancels their checkerboard
    /// error.
    /// </summary>
    [MethodImpl(Kernel.Options)]
    private void LastIteration(PaddedArray<T> x, Band rows)
    {
        Stencil stencil = _stencil;
        PaddedArray<T> known = _known;
        PaddedArray<T> previous = _odd;
        PaddedArray<T> middle = _even;
        for (nint c = rows.Start; c < rows.Stop; c += T.Count)
        {
            middle[c] = 0.5 * x[c] + 0.25 * (previous[c] + known[c] + stencil.Neighbors(previous, c));
        }

        middle.Wrap(rows.Start, rows.Stop);
    }

    [MethodImpl(Kernel.Options)]
    private void Correct(PaddedArray<T> x, PaddedArray<T> source, Band rows)
    {
        Stencil stencil = _stencil;
        PaddedArray<T> diagonal = _diagonal;
        PaddedArray<T> middle = _even;
        T dt = SubStep;
        for (nint c = rows.Start; c < rows.Stop; c += T.Count)
        {
            T halfStepTransport = diagonal[c] * (stencil.Neighbors(middle, c) - middle[c]) + middle[c];
            x[c] += dt * source[c] + 2 * halfStepTransport;
        }
    }

    /// <summary>
    /// The weights of 𝒩. A kernel copies them to a local, since the compiler reloads a field after every store.
    /// </summary>
    private readonly struct Stencil(
        PaddedArray<T> west,
        PaddedArray<T> east,
        PaddedArray<T> south,
        PaddedArray<T> north
    )
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public T Neighbors(PaddedArray<T> x, nint c)
        {
            T zonal = west[c] * x[c - 1] + east[c] * x[c + 1];
            T meridional = south[c] * x[c - Row] + north[c] * x[c + Row];
            return zonal + meridional;
        }
    }

    /// <summary>The part of a band, from row <paramref name="j"/> northward, that lies between the poles.</summary>
    private readonly struct Band(int j)
    {
        public readonly nint Start = Math.Max(j * Row, First);
        public readonly nint Stop = Math.Min((j + BandRows) * Row, End);
    }
}
