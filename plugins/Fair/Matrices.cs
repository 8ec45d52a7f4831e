namespace CouplingEngine.Plugins.Fair;

/// <summary>Small square matrices, stored by rows. No library computes on the engine's number types.</summary>
internal static class Matrices
{
    // Both counts are fixed, so that no lane's result depends on the other lanes. They make the exponential exact to
    // rounding for norms up to about 500.
    private const int Squarings = 12;
    private const int TaylorTerms = 10;

    /// <summary>
    /// exp(<paramref name="matrix"/> × <paramref name="time"/>), by scaling, a Taylor series and squaring.
    /// </summary>
    public static T[] Exp<T>(T[] matrix, int size, double time)
        where T : struct, IReal<T>
    {
        // The excess E is the exponential less the identity. Adding that only at the end keeps the digits of slow
        // modes.
        T[] excess = Zero<T>(size);
        T[] product = Zero<T>(size);

        // The Taylor series over a short time, by Horner's rule.
        double shortTime = Math.ScaleB(time, -Squarings);
        for (int term = TaylorTerms; term > 0; term--)
        {
            Multiply(matrix, excess, product, size);
            for (int i = 0; i < excess.Length; i++)
            {
                excess[i] = shortTime / term * (matrix[i] + product[i]);
            }
        }

        // Each squaring doubles the time: (1 + E)² = 1 + 2E + E².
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
                for (int inner = 0; inner < size; inner++)
                {
                    sum = T.MultiplyAdd(left[row * size + inner], right[inner * size + column], sum);
                }

                product[row * size + column] = sum;
            }
        }
    }
}
