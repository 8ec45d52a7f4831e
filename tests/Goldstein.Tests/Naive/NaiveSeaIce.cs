using CouplingEngine.Plugins.Goldstein.Earth;
using static CouplingEngine.Plugins.Goldstein.Earth.Constants;

namespace CouplingEngine.Goldstein.Tests.Naive;

/// <summary>The growth, drift and diffusion of sea ice.</summary>
internal sealed class NaiveSeaIce(ClimateParameters parameters, NaiveFields fields)
{
    private readonly double[] _old = NaiveFields.Surface();

    public void Step()
    {
        Drift(fields.IceThickness, fields.IceThickening);
        Drift(fields.IceFraction, fields.IceSpreading);
        for (int c = 0; c < Mesh.Cells; c++)
        {
            fields.IceFraction[c] = Math.Clamp(fields.IceFraction[c], 0, 1);
            if (fields.IceThickness[c] < ThinnestIce)
            {
                fields.OceanHeat[c] -= IceDensity * Fusion * fields.IceThickness[c] / TimeStep;
                fields.OceanWater[c] += IceDensity / parameters.WaterDensity * fields.IceThickness[c] / TimeStep;
                fields.IceThickness[c] = 0;
                fields.IceFraction[c] = 0;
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

        foreach (NaiveFaces faces in (ReadOnlySpan<NaiveFaces>)[fields.East, fields.North])
        {
            foreach (NaiveFace face in faces.All)
            {
                if (face.Open > 0)
                {
                    double before = _old[face.Before];
                    double after = _old[face.After];
                    double flux =
                        faces.Velocity[face.Before] * (before + after) / 2
                        - parameters.IceDiffusivity * (after - before) / face.Distance;
                    x[face.Before] -= TimeStep * flux * face.Length / Mesh.CellArea;
                    x[face.After] += TimeStep * flux * face.Length / Mesh.CellArea;
                }
            }
        }
    }
}
