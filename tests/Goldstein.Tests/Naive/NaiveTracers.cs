using CouplingEngine.Plugins.Goldstein.Earth;
using static CouplingEngine.Plugins.Goldstein.Earth.Constants;

namespace CouplingEngine.Goldstein.Tests.Naive;

/// <summary>Advection, isoneutral mixing and convection.</summary>
internal sealed class NaiveTracers(ClimateParameters p, NaiveFields f)
{
    private readonly double[] _heatLoss = NaiveFields.Ocean();
    private readonly double[] _saltLoss = NaiveFields.Ocean();
    private readonly double[] _divergence = NaiveFields.Ocean();

    /// <summary>For each cell, the gradients of T and S on its east, west, north and south face.</summary>
    private readonly (double T, double S)[] _gradients = new (double, double)[4 * Mesh.Cells * Mesh.Levels];

    /// <summary>
    /// The upward fluxes of isoneutral mixing and eddy stirring, from the gradients on the eight side faces around an
    /// interface.
    /// </summary>
    public static (double T, double S) Isoneutral(
        double diffusivity,
        double meanT,
        double tz,
        double sz,
        ReadOnlySpan<(double T, double S)> sides
    )
    {
        double rhoT = -0.0559 - 0.0126 * meanT + 1.11945e-4 * meanT * meanT;
        double rhoZ = rhoT * tz + 0.7968 * sz;
        if (!(rhoZ < StableGradient))
        {
            return default;
        }

        double squares = 0;
        double byT = 0;
        double byS = 0;
        foreach (var (t, s) in sides)
        {
            double rho = rhoT * t + 0.7968 * s;
            squares = squares + rho * rho;
            byT = byT + rho * t;
            byS = byS + rho * s;
        }

        double slope2 = squares / 4 / (rhoZ * rhoZ);
        double taper = slope2 <= MaxSlopeSquared ? 1 : MaxSlopeSquared * MaxSlopeSquared / (slope2 * slope2);
        return (
            taper * diffusivity * (byT / 2 / rhoZ - slope2 * tz),
            taper * diffusivity * (byS / 2 / rhoZ - slope2 * sz)
        );
    }

    public void Step()
    {
        Array.Clear(_heatLoss);
        Array.Clear(_saltLoss);
        Array.Clear(_divergence);
        Sideways(f.East, 0);
        Sideways(f.North, 2);
        for (int c = 0; c < Mesh.Cells; c++)
        {
            Vertically(c);
        }

        for (int o = 0; o < f.T.Length; o++)
        {
            f.T[o] -= TimeStep * _heatLoss[o];
            f.S[o] -= TimeStep * _saltLoss[o];
        }

        for (int c = 0; c < Mesh.Cells; c++)
        {
            Convect(c);
        }
    }

    private void Sideways(NaiveFaces faces, int side)
    {
        foreach (NaiveFace face in faces.All)
        {
            double perArea = face.Length / Mesh.CellArea;
            for (int k = 1; k <= face.Open; k++)
            {
                int from = NaiveFields.At(face.Before, k);
                int to = NaiveFields.At(face.After, k);
                double Flux(double[] x) =>
                    NaiveFields.Blended(
                        x[from],
                        x[to],
                        faces.Velocity[from],
                        p.IsoneutralDiffusivity,
                        face.Distance,
                        faces.Kind.PecletLength
                    );
                void Move(double[] loss, double flux) =>
                    (loss[from], loss[to]) = (loss[from] + perArea * flux, loss[to] - perArea * flux);

                Move(_heatLoss, Flux(f.T));
                Move(_saltLoss, Flux(f.S));
                Move(_divergence, faces.Velocity[from]);
                _gradients[4 * from + side] = _gradients[4 * to + side + 1] = (
                    (f.T[to] - f.T[from]) / face.Distance,
                    (f.S[to] - f.S[from]) / face.Distance
                );
            }
        }
    }

    private void Vertically(int c)
    {
        Span<(double, double)> sides = stackalloc (double, double)[8];
        double w = 0;
        for (int k = f.Levels[c] - 1; k >= 1; k--)
        {
            int upper = NaiveFields.At(c, k);
            int lower = NaiveFields.At(c, k + 1);
            double dz = Mesh.Spacing[k];
            w -= Mesh.Thickness[k + 1] * _divergence[lower];
            _gradients.AsSpan(4 * upper, 4).CopyTo(sides);
            _gradients.AsSpan(4 * lower, 4).CopyTo(sides[4..]);
            var (heat, salt) = Isoneutral(
                p.IsoneutralDiffusivity,
                (f.T[upper] + f.T[lower]) / 2,
                (f.T[upper] - f.T[lower]) / dz,
                (f.S[upper] - f.S[lower]) / dz,
                sides
            );
            heat += NaiveFields.Blended(f.T[lower], f.T[upper], w, p.DiapycnalDiffusivity, dz, dz);
            salt += NaiveFields.Blended(f.S[lower], f.S[upper], w, p.DiapycnalDiffusivity, dz, dz);
            _heatLoss[upper] -= heat / Mesh.Thickness[k];
            _saltLoss[upper] -= salt / Mesh.Thickness[k];
            _heatLoss[lower] += heat / Mesh.Thickness[k + 1];
            _saltLoss[lower] += salt / Mesh.Thickness[k + 1];
        }

        _heatLoss[c] -= f.OceanHeat[c] / (p.WaterDensity * WaterHeatCapacity) / Mesh.Thickness[1];
        _saltLoss[c] += ReferenceSalinity * f.OceanWater[c] / Mesh.Thickness[1];
    }

    private void Convect(int c)
    {
        Span<(int Top, double Dz, double T, double S)> blocks = stackalloc (int, double, double, double)[Mesh.Levels];
        int count = 0;
        for (int k = 1; k <= f.Levels[c]; k++)
        {
            var top = k;
            var dz = Mesh.Thickness[k];
            var t = f.T[NaiveFields.At(c, k)];
            var s = f.S[NaiveFields.At(c, k)];
            while (
                count > 0 && NaiveFields.Density(blocks[count - 1].T, blocks[count - 1].S) >= NaiveFields.Density(t, s)
            )
            {
                var upper = blocks[--count];
                (top, dz, t, s) = (
                    upper.Top,
                    dz + upper.Dz,
                    (dz * t + upper.Dz * upper.T) / (dz + upper.Dz),
                    (dz * s + upper.Dz * upper.S) / (dz + upper.Dz)
                );
            }

            blocks[count++] = (top, dz, t, s);
            for (int level = top; level <= k; level++)
            {
                f.T[NaiveFields.At(c, level)] = t;
                f.S[NaiveFields.At(c, level)] = s;
            }
        }
    }
}
