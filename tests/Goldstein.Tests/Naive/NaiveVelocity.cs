using CouplingEngine.Plugins.Goldstein.Earth;
using static CouplingEngine.Plugins.Goldstein.Earth.Constants;

namespace CouplingEngine.Goldstein.Tests.Naive;

/// <summary>Frictional-geostrophic flow, with a banded LU factorization for its depth mean.</summary>
internal sealed class NaiveVelocity
{
    private const int HalfWidth = Mesh.Columns;

    private readonly FixedFields _earth;
    private readonly NaiveFields _fields;
    private readonly (int I, int J)[] _corners;
    private readonly double[][] _lu;
    private readonly double[] _rho = NaiveFields.Ocean();
    private readonly double[] _pressure = NaiveFields.Ocean();
    private readonly double[] _psi = NaiveFields.Surface();
    private readonly double[] _islandMode;
    private readonly double[] _eastForce = NaiveFields.Surface();
    private readonly double[] _northForce = NaiveFields.Surface();
    private readonly double[] _right;
    private readonly double _islandCirculation;

    public NaiveVelocity(FixedFields earth, NaiveFields fields)
    {
        _earth = earth;
        _fields = fields;
        _corners = Array.FindAll(Mesh.All, corner => earth.Geography.IsWetCorner(corner.I, corner.J));
        _lu = Array.ConvertAll(_corners, _ => new double[_corners.Length]);
        _right = new double[_corners.Length];
        for (int m = 0; m < _corners.Length; m++)
        {
            var (i, j) = _corners[m];
            var w = VorticityStencil.At(earth, i, j);
            (int I, int J, double Weight)[] stencil =
            [
                (i, j, w.Center),
                (i - 1, j, w.West),
                (i + 1, j, w.East),
                (i, j - 1, w.South),
                (i, j + 1, w.North),
            ];
            foreach (var (ni, nj, weight) in stencil)
            {
                int n = Array.IndexOf(_corners, (Mesh.Wrap(ni), nj));
                if (n >= 0)
                {
                    _lu[m][n] = weight;
                }
                else if (earth.Geography.IsAntarcticCorner(ni, nj))
                {
                    _right[m] -= weight;
                }
            }
        }

        Factorize();
        Solve();
        _islandMode = Mesh.Map((i, j) => earth.Geography.IsAntarcticCorner(i, j) ? 1 : _psi[Mesh.Cell(i, j)]);
        _islandCirculation = Circulation(_islandMode);
    }

    public double DrakeTransport { get; private set; }

    public void Step()
    {
        for (int c = 0; c < Mesh.Cells; c++)
        {
            for (int k = 1; k <= _fields.Levels[c]; k++)
            {
                int o = NaiveFields.At(c, k);
                int above = o - Mesh.Cells;
                _rho[o] = NaiveFields.Density(_fields.T[o], _fields.S[o]);
                if (k == 1)
                {
                    _pressure[o] = 0;
                    continue;
                }

                double gradient = Gravity / _earth.Parameters.WaterDensity * (_rho[above] + _rho[o]) / 2;
                _pressure[o] = _pressure[above] + gradient * Mesh.Spacing[k - 1];
            }
        }

        DepthMeanForce(_fields.East, _eastForce);
        DepthMeanForce(_fields.North, _northForce);
        for (int m = 0; m < _corners.Length; m++)
        {
            var (i, j) = _corners[m];
            _right[m] =
                _northForce[Mesh.Cell(i + 1, j)]
                - _northForce[Mesh.Cell(i, j)]
                + _eastForce[Mesh.Cell(i, j)]
                - _eastForce[Mesh.Cell(i, j + 1)];
        }

        Solve();
        DrakeTransport =
            -(Circulation(_psi) - Mesh.Columns * Mesh.RowMean(i => _eastForce[Mesh.Cell(i, Geography.CircumpolarRow)]))
            / _islandCirculation;
        for (int c = 0; c < Mesh.Cells; c++)
        {
            _psi[c] += DrakeTransport * _islandMode[c];
        }

        Relax(_fields.East);
        Relax(_fields.North);
    }

    /// <summary>Times the distance across the face.</summary>
    private void DepthMeanForce(NaiveFaces faces, double[] force)
    {
        foreach (NaiveFace face in faces.All)
        {
            double sum =
                _earth.Parameters.WindStressScale * face.StressAcross / _earth.Parameters.WaterDensity * face.Distance;
            for (int k = 1; k <= face.Open; k++)
            {
                sum -=
                    Mesh.Thickness[k]
                    * (_pressure[NaiveFields.At(face.After, k)] - _pressure[NaiveFields.At(face.Before, k)]);
                force[face.Before] = sum / face.Depth;
            }
        }
    }

    private void Relax(NaiveFaces faces)
    {
        ClimateParameters p = _earth.Parameters;
        Span<double> flow = stackalloc double[Mesh.Levels + 1];
        foreach (NaiveFace face in faces.All)
        {
            if (face.Open == 0)
            {
                continue;
            }

            double r = face.Drag;
            double f = faces.Kind.Handedness * face.Coriolis;
            double shearAbove = 0;
            double mean = 0;
            for (int k = 1; k <= face.Open; k++)
            {
                double across =
                    (_rho[NaiveFields.At(face.After, k)] - _rho[NaiveFields.At(face.Before, k)]) / face.Distance;
                double shear =
                    Gravity / p.WaterDensity * (r * across + f * GradientAlong(faces, face, k)) / (f * f + r * r);
                flow[k] = k == 1 ? 0 : flow[k - 1] - Mesh.Spacing[k - 1] * (shearAbove + shear) / 2;
                shearAbove = shear;
            }

            flow[1] +=
                p.WindStressScale
                * (r * face.StressAcross + f * face.StressAlong)
                / (p.WaterDensity * Mesh.Thickness[1] * (f * f + r * r));
            for (int k = 1; k <= face.Open; k++)
            {
                mean += Mesh.Thickness[k] * flow[k] / face.Depth;
            }

            double barotropic =
                -faces.Kind.Handedness * (_psi[face.Before] - _psi[face.Left]) / (face.Depth * face.Length);
            for (int k = 1; k <= face.Open; k++)
            {
                ref double velocity = ref faces.Velocity[NaiveFields.At(face.Before, k)];
                velocity = VelocityMemory * velocity + (1 - VelocityMemory) * (flow[k] - mean + barotropic);
            }
        }
    }

    private double GradientAlong(NaiveFaces faces, NaiveFace face, int k)
    {
        double Mean(NaiveFace at) => (_rho[NaiveFields.At(at.Before, k)] + _rho[NaiveFields.At(at.After, k)]) / 2;
        bool left = face.Left >= 0 && faces.All[face.Left].Open >= k;
        bool right = face.Right >= 0 && faces.All[face.Right].Open >= k;
        double fromLeft = left ? Mean(face) - Mean(faces.All[face.Left]) : 0;
        double toRight = right ? Mean(faces.All[face.Right]) - Mean(face) : 0;
        return (fromLeft + toRight) / face.Length / (left && right ? 2 : 1);
    }

    private double Circulation(double[] psi)
    {
        double V(int i, int j)
        {
            NaiveFace face = _fields.North.All[Mesh.Cell(i, j)];
            return face.Open > 0 ? (psi[face.Before] - psi[face.Left]) / (face.Depth * face.Length) : 0;
        }

        const int Row = Geography.CircumpolarRow;
        double sum = 0;
        for (int i = 1; i <= Mesh.Columns; i++)
        {
            NaiveFace face = _fields.East.All[Mesh.Cell(i, Row)];
            double u = -(psi[face.Before] - psi[face.Left]) / (face.Depth * face.Length);
            double southern = V(i, Row - 1) + V(i + 1, Row - 1);
            double v = (southern + V(i, Row) + V(i + 1, Row)) / 4;
            sum += (face.Drag * u - face.Coriolis * v) * face.Distance;
        }

        return sum;
    }

    private void Factorize()
    {
        for (int pivot = 0; pivot < _lu.Length; pivot++)
        {
            int last = Math.Min(pivot + HalfWidth, _lu.Length - 1);
            for (int m = pivot + 1; m <= last; m++)
            {
                _lu[m][pivot] /= _lu[pivot][pivot];
                for (int n = pivot + 1; n <= last; n++)
                {
                    _lu[m][n] -= _lu[m][pivot] * _lu[pivot][n];
                }
            }
        }
    }

    private void Solve()
    {
        double[] x = _right;
        for (int m = 0; m < x.Length; m++)
        {
            x[m] -= Dot(_lu[m], x, Math.Max(m - HalfWidth, 0), m);
        }

        Array.Clear(_psi);
        for (int m = x.Length - 1; m >= 0; m--)
        {
            x[m] = (x[m] - Dot(_lu[m], x, m + 1, Math.Min(m + HalfWidth + 1, x.Length))) / _lu[m][m];
            _psi[Mesh.Cell(_corners[m].I, _corners[m].J)] = x[m];
        }
    }

    private static double Dot(double[] a, double[] b, int from, int end)
    {
        double sum = 0;
        for (int n = from; n < end; n++)
        {
            sum += a[n] * b[n];
        }

        return sum;
    }
}
