using CouplingEngine.Plugins.Goldstein.Earth;
using static CouplingEngine.Plugins.Goldstein.Earth.Constants;

namespace CouplingEngine.Goldstein.Tests.Naive;

/// <summary>Advection, isoneutral mixing and convection.</summary>
internal sealed class NaiveTracers(ClimateParameters parameters, NaiveFields fields)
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
        double tapered = taper * diffusivity;
        double heatFlux = tapered * (byT / 2 / rhoZ - slope2 * tz);
        double saltFlux = tapered * (byS / 2 / rhoZ - slope2 * sz);
        return (heatFlux, saltFlux);
    }

    public void Step()
    {
        Array.Clear(_heatLoss);
        Array.Clear(_saltLoss);
        Array.Clear(_divergence);
        AddHorizontalFluxes(fields.East, 0);
        AddHorizontalFluxes(fields.North, 2);
        for (int c = 0; c < Mesh.Cells; c++)
        {
            AddVerticalFluxes(c);
        }

        for (int o = 0; o < fields.T.Length; o++)
        {
            fields.T[o] -= TimeStep * _heatLoss[o];
            fields.S[o] -= TimeStep * _saltLoss[o];
        }

        for (int c = 0; c < Mesh.Cells; c++)
        {
            Convect(c);
        }
    }

    private void AddHorizontalFluxes(NaiveFaces faces, int side)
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
                        parameters.IsoneutralDiffusivity,
                        face.Distance,
                        faces.Kind.PecletLength
                    );
                void Move(double[] loss, double flux)
                {
                    loss[from] += perArea * flux;
                    loss[to] -= perArea * flux;
                }

                Move(_heatLoss, Flux(fields.T));
                Move(_saltLoss, Flux(fields.S));
                Move(_divergence, faces.Velocity[from]);

                double temperatureGradient = (fields.T[to] - fields.T[from]) / face.Distance;
                double salinityGradient = (fields.S[to] - fields.S[from]) / face.Distance;
                _gradients[4 * from + side] = (temperatureGradient, salinityGradient);
                _gradients[4 * to + side + 1] = (temperatureGradient, salinityGradient);
            }
        }
    }

    private void AddVerticalFluxes(int c)
    {
        Span<(double, double)> sides = stackalloc (double, double)[8];
        double w = 0;
        for (int k = fields.Levels[c] - 1; k >= 1; k--)
        {
            int upper = NaiveFields.At(c, k);
            int lower = NaiveFields.At(c, k + 1);
            double dz = Mesh.Spacing[k];
            w -= Mesh.Thickness[k + 1] * _divergence[lower];
            _gradients.AsSpan(4 * upper, 4).CopyTo(sides);
            _gradients.AsSpan(4 * lower, 4).CopyTo(sides[4..]);
            var (heat, salt) = Isoneutral(
                parameters.IsoneutralDiffusivity,
                (fields.T[upper] + fields.T[lower]) / 2,
                (fields.T[upper] - fields.T[lower]) / dz,
                (fields.S[upper] - fields.S[lower]) / dz,
                sides
            );
            heat += NaiveFields.Blended(fields.T[lower], fields.T[upper], w, parameters.DiapycnalDiffusivity, dz, dz);
            salt += NaiveFields.Blended(fields.S[lower], fields.S[upper], w, parameters.DiapycnalDiffusivity, dz, dz);
            _heatLoss[upper] -= heat / Mesh.Thickness[k];
            _saltLoss[upper] -= salt / Mesh.Thickness[k];
            _heatLoss[lower] += heat / Mesh.Thickness[k + 1];
            _saltLoss[lower] += salt / Mesh.Thickness[k + 1];
        }

        _heatLoss[c] -= fields.OceanHeat[c] / (parameters.WaterDensity * WaterHeatCapacity) / Mesh.Thickness[1];
        _saltLoss[c] += ReferenceSalinity * fields.OceanWater[c] / Mesh.Thickness[1];
    }

    private void Convect(int c)
    {
        Span<(int Top, double Dz, double T, double S)> blocks = stackalloc (int, double, double, double)[Mesh.Levels];
        int count = 0;
        for (int k = 1; k <= fields.Levels[c]; k++)
        {
            var top = k;
            var dz = Mesh.Thickness[k];
            var t = fields.T[NaiveFields.At(c, k)];
            var s = fields.S[NaiveFields.At(c, k)];
            while (
                count > 0 && NaiveFields.Density(blocks[count - 1].T, blocks[count - 1].S) >= NaiveFields.Density(t, s)
            )
            {
                var upper = blocks[--count];
                t = (dz * t + upper.Dz * upper.T) / (dz + upper.Dz);
                s = (dz * s + upper.Dz * upper.S) / (dz + upper.Dz);
                dz += upper.Dz;
                top = upper.Top;
            }

            blocks[count++] = (top, dz, t, s);
            for (int level = top; level <= k; level++)
            {
                fields.T[NaiveFields.At(c, level)] = t;
                fields.S[NaiveFields.At(c, level)] = s;
            }
        }
    }
}
