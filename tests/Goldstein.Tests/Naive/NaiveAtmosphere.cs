using CouplingEngine.Plugins.Goldstein.Earth;
using static CouplingEngine.Plugins.Goldstein.Earth.Constants;

namespace CouplingEngine.Goldstein.Tests.Naive;

/// <summary>Transport of heat or moisture, as 𝒩X − d X.</summary>
internal sealed class NaiveAtmosphere
{
    private readonly int _subSteps;
    private readonly double[] _diagonal = NaiveFields.Surface();
    private readonly List<(int Cell, double Weight)>[] _neighbors =
    [
        .. Mesh.All.Select(_ => new List<(int, double)>()),
    ];
    private readonly double[] _previous = NaiveFields.Surface();
    private readonly double[] _next = NaiveFields.Surface();
    private readonly double[] _middle = NaiveFields.Surface();

    public NaiveAtmosphere(FixedFields earth, Func<Face, int, int, double> wind, Func<Face, int, double> diffusivity)
    {
        _subSteps = earth.Parameters.AtmosphereSubSteps;
        foreach (Face face in new[] { earth.East, earth.North })
        {
            foreach (var (i, j) in Mesh.All.Where(cell => face.Exists(cell.J)))
            {
                double Flux(double before, double after) =>
                    NaiveFields.Blended(
                        before,
                        after,
                        wind(face, i, j),
                        diffusivity(face, j),
                        face.Distance(j),
                        face.PecletLength
                    )
                    * face.Length(j)
                    / Mesh.CellArea;

                int from = Mesh.Cell(i, j);
                int to = Mesh.Cell(i + face.Di, j + face.Dj);
                _diagonal[from] += Flux(1, 0);
                _diagonal[to] -= Flux(0, 1);
                _neighbors[to].Add((from, Flux(1, 0)));
                _neighbors[from].Add((to, -Flux(0, 1)));
            }
        }
    }

    public void Step(double[] x, double[] source)
    {
        double dt = TimeStep / _subSteps;
        for (int subStep = 0; subStep < _subSteps; subStep++)
        {
            x.CopyTo(_next, 0);
            for (int pass = 1; pass <= 4; pass++)
            {
                _next.CopyTo(_previous, 0);
                for (int c = 0; c < x.Length; c++)
                {
                    _middle[c] = (x[c] + _previous[c]) / 2;
                }

                for (int c = 0; c < x.Length; c++)
                {
                    double halfDecay = dt * _diagonal[c] / 2;
                    double gain = dt * (source[c] + Neighbors(_middle, c));
                    _next[c] = ((1 - halfDecay) * x[c] + gain) / (1 + halfDecay);
                }
            }

            for (int c = 0; c < x.Length; c++)
            {
                _middle[c] = x[c] / 2 + (_previous[c] + _next[c]) / 4;
            }

            for (int c = 0; c < x.Length; c++)
            {
                x[c] += dt * (source[c] + Neighbors(_middle, c) - _diagonal[c] * _middle[c]);
            }
        }
    }

    private double Neighbors(double[] x, int c)
    {
        double sum = 0;
        foreach (var (cell, weight) in _neighbors[c])
        {
            sum += weight * x[cell];
        }

        return sum;
    }
}
