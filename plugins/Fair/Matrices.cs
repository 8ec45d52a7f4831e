namespace CouplingEngine.Plugins.Fair;

/// <summary>Small square matrices, stored by rows. No library computes on the engine's number types.</summary>
internal static class Matrices
{
    // Fixed, so that no ensemble member depends on its neighbors. Exact to rounding for norms up to about 500.
    private const int Squarings = 12,
        Terms = 10;

    /// <summary>exp(<paramref name="matrix"/> × <paramref name="time"/>), by scaling, a Taylor series and squaring.</summary>
    public static T[] Exp<T>(T[] matrix, int size, double time)
        where T : struct, IReal<T>
    {
        // The identity is kept out of the sum until the end, so that slow modes lose no digits: (1 + E)² = 1 + 2E + E².
        T[] excess = Zero<T>(size),
            product = Zero<T>(size);
        double scale = Math.ScaleB(time, -Squarings);
        for (int term = Terms; term > 0; term--)
        {
            Multiply(matrix, excess, product, size);
            for (int i = 0; i < excess.Length; i++)
            {
                excess[i] = scale / term * (matrix[i] + product[i]);
            }
        }

        for (int squaring = 0; squaring < Squarings; squaring++)
        {
            Multiply(excess, excess, product, size);
            for (int i = 0; i < excess.Length; i++)
            {
                excess[i] = 2 * excess[i] + product[i];
            }
        }

        for (int i = 0; i < size; i++)
        {
            excess[i * size + i] += 1;
        }

        return excess;
    }

    public static T[] Zero<T>(int size)
        where T : struct, IReal<T>
    {
        var matrix = new T[size * size];
        Array.Fill(matrix, 0.0);
        return matrix;
    }

    private static void Multiply<T>(T[] left, T[] right, T[] product, int size)
        where T : struct, IReal<T>
    {
        for (int row = 0; row < size; row++)
        {
            for (int column = 0; column < size; column++)
            {
                T sum = 0;
                for (int k = 0; k < size; k++)
                {
                    sum = T.MultiplyAdd(left[row * size + k], right[k * size + column], sum);
                }

                product[row * size + column] = sum;
            }
        }
    }
}
