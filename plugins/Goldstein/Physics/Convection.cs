using System.Runtime.CompilerServices;
using static CouplingEngine.Plugins.Goldstein.Vectors.Layout;

namespace CouplingEngine.Plugins.Goldstein.Physics;

/// <summary>
/// Mixes water that lies on lighter water until every column is stable, and leaves the density up to date.
/// </summary>
internal sealed class Convection<T>(Arena<T> arena, Fields<T> fields)
    where T : unmanaged, ILanes<T>
{
    /// <summary>
    /// For each column of a row, the lowest level that is no denser than the one above it; 0 if there is none.
    /// </summary>
    private readonly PaddedArray<T> _lowestUnstable = arena.Allocate(Row);

    private readonly Block[] _blocks = new Block[Mesh.Levels];

    /// <summary>Makes the columns of row j stable.</summary>
    [MethodImpl(Kernel.Options)]
    public void Adjust(int j)
    {
        UpdateDensity(j);
        for (int i = 1; i <= Mesh.Columns; i++)
        {
            if (_lowestUnstable.One(i) > 0)
            {
                Mix(i, j);
            }
        }

        WrapRow(j);
    }

    /// <summary>
    /// Derives the density and the periodic copies of a row whose temperature and salinity were set from outside.
    /// </summary>
    public void Refresh(int j)
    {
        UpdateDensity(j);
        WrapRow(j);
    }

    [MethodImpl(Kernel.Options)]
    private void UpdateDensity(int j)
    {
        PaddedArray<T> temperatures = fields.Temperature;
        PaddedArray<T> salinities = fields.Salinity;
        PaddedArray<T> densities = fields.Density;
        for (int i = 0; i < Row; i += T.Count)
        {
            T levels = fields.Levels[At(i, j)];
            T above = double.NegativeInfinity;
            T unstable = 0;
            T level = 1;
            nint top = At(i, j, 1);
            for (nint cell = top; cell < top + Slab; cell += Row, level += 1)
            {
                T density = Thermodynamics.Density(temperatures[cell], salinities[cell]);
                densities[cell] = density;

                // A level counts unless it is denser than the one above, or lies below the sea floor.
                T unstableIfWet = T.IfAbove(density, above, unstable, level);
                unstable = T.IfAbove(level, levels, unstable, unstableIfWet);
                above = density;
            }

            _lowestUnstable[i] = unstable;
        }
    }

    /// <summary>
    /// Adds the levels one by one from the top, each merging upward for as long as it is no denser than the block
    /// above.
    /// </summary>
    [MethodImpl(Kernel.Options)]
    private void Mix(int i, int j)
    {
        PaddedArray<T> temperatures = fields.Temperature;
        PaddedArray<T> salinities = fields.Salinity;
        PaddedArray<T> densities = fields.Density;
        Block[] blocks = _blocks;
        int count = 0;
        int levels = (int)fields.Levels.One(At(i, j));
        int lowestUnstable = (int)_lowestUnstable.One(i);
        for (int k = 1; k <= levels; k++)
        {
            int cell = At(i, j, k);
            bool restIsStable = k > lowestUnstable && !(blocks[count - 1].Density >= densities.One(cell));
            if (restIsStable)
            {
                break;
            }

            double thickness = Mesh.Thickness[k];
            double temperature = temperatures.One(cell);
            double salinity = salinities.One(cell);
            double density = densities.One(cell);
            while (count > 0 && blocks[count - 1].Density >= density)
            {
                ref Block upper = ref blocks[--count];
                thickness += upper.Thickness;
                double share = upper.Thickness / thickness;
                temperature += share * (upper.Temperature - temperature);
                salinity += share * (upper.Salinity - salinity);
                density = Thermodynamics.Density(temperature, salinity);
            }

            blocks[count++] = new Block(cell, thickness, temperature, salinity, density);
        }

        int next = At(i, j, 1);
        for (int n = 0; n < count; n++)
        {
            ref Block block = ref blocks[n];
            for (; next <= block.Bottom; next += Row)
            {
                temperatures.One(next) = block.Temperature;
                salinities.One(next) = block.Salinity;
                densities.One(next) = block.Density;
            }
        }
    }

    [MethodImpl(Kernel.Options)]
    private void WrapRow(int j)
    {
        fields.Temperature.Wrap(j * Slab, (j + 1) * Slab);
        fields.Salinity.Wrap(j * Slab, (j + 1) * Slab);
        fields.Density.Wrap(j * Slab, (j + 1) * Slab);
    }

    /// <summary>Levels that are mixed, down to the cell at <paramref name="Bottom"/>.</summary>
    private readonly record struct Block(
        int Bottom,
        double Thickness,
        double Temperature,
        double Salinity,
        double Density
    );
}
