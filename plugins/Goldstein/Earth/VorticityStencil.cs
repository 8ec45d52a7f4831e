namespace CouplingEngine.Plugins.Goldstein.Earth;

/// <summary>
/// The weights of the streamfunction at a wet corner and its four neighbors in the depth-mean vorticity balance.
/// </summary>
internal readonly record struct VorticityStencil(double Center, double West, double East, double South, double North)
{
    public static VorticityStencil At(FixedFields earth, int i, int j)
    {
        static double Friction(Face face, int i, int j) =>
            face.Drag(i, j) * face.Distance(j) * face.InverseDepth(i, j) / face.Length(j);
        static double PotentialVorticity(Face face, int i, int j) => face.Coriolis(j) * face.InverseDepth(i, j);

        double south = Friction(earth.East, i, j);
        double north = Friction(earth.East, i, j + 1);
        double west = Friction(earth.North, i, j);
        double east = Friction(earth.North, i + 1, j);
        double zonal = (PotentialVorticity(earth.East, i, j + 1) - PotentialVorticity(earth.East, i, j)) / 2;
        double meridional = (PotentialVorticity(earth.North, i + 1, j) - PotentialVorticity(earth.North, i, j)) / 2;
        return new VorticityStencil(
            Center: -(west + east + south + north),
            West: west - zonal,
            East: east + zonal,
            South: south + meridional,
            North: north - meridional
        );
    }

    /// <summary>Drag and Coriolis force of a streamfunction, integrated along the circumpolar row, in m²/s².</summary>
    public static double AroundAntarctica(FixedFields earth, Func<int, int, double> psi)
    {
        const int J = Geography.CircumpolarRow;
        Face east = earth.East;
        Face north = earth.North;
        double U(int i) => -(psi(i, J) - psi(i, J - 1)) * east.InverseDepth(i, J) / east.Length(J);
        double V(int i, int j) => (psi(i, j) - psi(Mesh.Wrap(i - 1), j)) * north.InverseDepth(i, j) / north.Length(j);

        double ForceAt(int i)
        {
            double u = U(i);
            double drag = u == 0 ? 0 : east.Drag(i, J) * u;

            // Each north face lies beside two of the east faces, with a weight of a quarter for each.
            double coriolis = east.Coriolis(J) * (V(i, J - 1) + V(i, J)) / 2;
            return drag - coriolis;
        }

        return east.Distance(J) * Enumerable.Range(1, Mesh.Columns).Sum(ForceAt);
    }
}
