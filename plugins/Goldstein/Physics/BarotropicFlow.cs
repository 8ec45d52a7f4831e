using System.Runtime.CompilerServices;
using static CouplingEngine.Plugins.Goldstein.Vectors.Layout;

namespace CouplingEngine.Plugins.Goldstein.Physics;

/// <summary>
/// The streamfunction of the depth-mean flow, from the vorticity balance and the condition that pressure is
/// single-valued around Antarctica. It is zero on all other land.
/// </summary>
/// <remarks>
/// A row of corners couples only to the rows beside it, so the matrix is block tridiagonal. Each block's Schur
/// complement is inverted once, and a solve is two dense products for each row, which vectorize where a banded
/// substitution would not.
/// </remarks>
internal sealed class BarotropicFlow<T>
    where T : unmanaged, ILanes<T>
{
    /// <summary>On north-eastern corners, in m³/s.</summary>
    public readonly PaddedArray<T> Streamfunction;

    // The corners on both sides of the path around Antarctica.
    private const int FirstPathCorner = (Geography.CircumpolarRow - 1) * Row;
    private const int PathCorners = 2 * Row;

    private readonly CornerRow<T>[] _rows;
    private readonly PaddedArray<T> _forcing;
    private readonly PaddedArray<T> _islandMode;
    private readonly PaddedArray<T> _right;
    private readonly PaddedArray<T> _product;
    private readonly double[] _pathWeights;
    private readonly double _islandCirculation;

    public BarotropicFlow(Arena<T> arena, FixedFields earth)
    {
        Streamfunction = arena.Surface();
        _forcing = arena.Surface();
        _right = arena.Allocate(Row);
        _product = arena.Allocate(Row);
        _rows = new CornerRow<T>[Mesh.Rows - 1];
        for (int j = 1; j < Mesh.Rows; j++)
        {
            _rows[j - 1] = new CornerRow<T>(arena, earth, j, j > 1 ? _rows[j - 2] : null);
        }

        _pathWeights = [.. Enumerable.Range(FirstPathCorner, PathCorners).Select(corner => PathWeight(earth, corner))];
        _islandMode = SolveIslandMode(arena, earth);
        _islandCirculation = Circulation(_islandMode);
    }

    /// <summary>Eastward through Drake Passage, in m³/s.</summary>
    public double DrakeTransport { get; set; }

    /// <summary>
    /// Finds the streamfunction for the <see cref="BaroclinicFlow{T}.Work"/> on east and north faces.
    /// </summary>
    [MethodImpl(Kernel.Options)]
    public void Solve(PaddedArray<T> east, PaddedArray<T> north)
    {
        for (nint c = First; c < End; c += T.Count)
        {
            _forcing[c] = north[c + 1] - north[c] + east[c] - east[c + Row];
        }

        SolveWithFixedCoasts();
        double imbalance = Circulation(Streamfunction);
        for (int i = 1; i <= Mesh.Columns; i++)
        {
            imbalance -= east.One(At(i, Geography.CircumpolarRow));
        }

        DrakeTransport = -imbalance / _islandCirculation;
        T drake = DrakeTransport;
        for (nint c = First; c < End; c += T.Count)
        {
            Streamfunction[c] += drake * _islandMode[c];
        }

        Streamfunction.Wrap();
    }

    /// <summary>What a unit of streamfunction at one corner adds to the circulation around Antarctica.</summary>
    private static double PathWeight(FixedFields earth, int corner) =>
        VorticityStencil.AroundAntarctica(earth, (i, j) => At(i, j) == corner ? 1 : 0);

    /// <summary>The flow without any force, when Antarctica's streamfunction is 1.</summary>
    private PaddedArray<T> SolveIslandMode(Arena<T> arena, FixedFields earth)
    {
        Geography geography = earth.Geography;
        var nearAntarctica = Mesh.All.Where(corner => corner.J <= Geography.CircumpolarRow);
        foreach (var (i, j) in nearAntarctica.Where(corner => geography.IsWetCorner(corner.I, corner.J)))
        {
            var weight = VorticityStencil.At(earth, i, j);
            double west = weight.West * Island(i - 1, j);
            double east = weight.East * Island(i + 1, j);
            double south = weight.South * Island(i, j - 1);
            double north = weight.North * Island(i, j + 1);
            _forcing.One(At(i, j)) = -(west + east + south + north);
        }

        SolveWithFixedCoasts();
        return arena.Surface((i, j) => Streamfunction.One(At(i, j)) + Island(i, j));

        double Island(int i, int j) => geography.IsAntarcticCorner(i, j) ? 1 : 0;
    }

    private double Circulation(PaddedArray<T> psi)
    {
        double sum = 0;
        for (int n = 0; n < PathCorners; n++)
        {
            sum += _pathWeights[n] * psi.One(FirstPathCorner + n);
        }

        return sum;
    }

    [MethodImpl(Kernel.Options)]
    private void SolveWithFixedCoasts()
    {
        PaddedArray<T> psi = Streamfunction;
        PaddedArray<T> right = _right;
        PaddedArray<T> product = _product;
        PaddedArray<T> forcing = _forcing;
        for (nint c = First; c < End; c += T.Count)
        {
            psi[c] = 0;
        }

        // Elimination, from south to north.
        foreach (CornerRow<T> row in _rows)
        {
            int[] corners = row.Corners;
            for (int n = 0; n < corners.Length; n++)
            {
                right.One(n) = forcing.One(corners[n]) - row.Stencils[n].South * psi.One(corners[n] - Row);
            }

            row.ApplyInverse(right, product);
            for (int n = 0; n < corners.Length; n++)
            {
                psi.One(corners[n]) = product.One(n);
            }
        }

        // Back substitution, from north to south.
        for (int j = _rows.Length - 1; j >= 0; j--)
        {
            CornerRow<T> row = _rows[j];
            int[] corners = row.Corners;
            for (int n = 0; n < corners.Length; n++)
            {
                right.One(n) = row.Stencils[n].North * psi.One(corners[n] + Row);
            }

            row.ApplyInverse(right, product);
            for (int n = 0; n < corners.Length; n++)
            {
                psi.One(corners[n]) -= product.One(n);
            }
        }
    }
}
