using CouplingEngine.Plugins.Goldstein.Earth;
using static CouplingEngine.Plugins.Goldstein.Earth.Constants;

namespace CouplingEngine.Goldstein.Tests.Naive;

internal sealed class NaiveSeaIce(ClimateParameters p, NaiveFields f)
{
    private readonly double[] _old = NaiveFields.Surface();

    public void Step()
    {
        Drift(f.IceThickness, f.IceThickening);
        Drift(f.IceFraction, f.IceSpreading);
        for (int c = 0; c < Mesh.Cells; c++)
        {
            f.IceFraction[c] = Math.Clamp(f.IceFraction[c], 0, 1);
            if (f.IceThickness[c] < ThinnestIce)
            {
                f.OceanHeat[c] -= IceDensity * Fusion * f.IceThickness[c] / TimeStep;
                f.OceanWater[c] += IceDensity / p.WaterDensity * f.IceThickness[c] / TimeStep;
                f.IceThickness[c] = f.IceFraction[c] = 0;
            }
        }
    }

    private void Drift(double[] x, double[] source)
    {
        x.CopyTo(_old, 0);
        for (int c = 0; c < Mesh.Cells; c++)
        {
            x[c] += TimeStep * source[c];
        }

        foreach (NaiveFaces faces in (ReadOnlySpan<NaiveFaces>)[f.East, f.North])
        {
            foreach (NaiveFace face in faces.All)
            {
                if (face.Open > 0)
                {
                    double before = _old[face.Before];
                    double after = _old[face.After];
                    double flux =
                        faces.Velocity[face.Before] * (before + after) / 2
                        - p.IceDiffusivity * (after - before) / face.Distance;
                    x[face.Before] -= TimeStep * flux * face.Length / Mesh.CellArea;
                    x[face.After] += TimeStep * flux * face.Length / Mesh.CellArea;
                }
            }
        }
    }
}
