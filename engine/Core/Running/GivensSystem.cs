namespace CouplingEngine.Core.Running;

/// <summary>
/// A square linear system, solved by QR factorization with the rotations of Givens (1958). They need no pivoting, on which
/// ensemble members would disagree. A singular matrix gives a solution that is not finite.
/// </summary>
internal sealed class GivensSystem<T>(int count)
    where T : struct, IReal<T>
{
    private readonly T[,] _matrix = new T[count, count];

    /// <summary>By the entry below the diagonal that each one cleared.</summary>
    private readonly Rotation[,] _rotations = new Rotation[count, count];

    public ref T this[int row, int column] => ref _matrix[row, column];

    /// <summary>Overwrites the matrix with its triangular factor.</summary>
    public void Factor()
    {
        for (int column = 0; column < count; column++)
        {
            for (int row = column + 1; row < count; row++)
            {
                Rotation rotation = Rotation.Clearing(_matrix[column, column], _matrix[row, column]);
                _rotations[row, column] = rotation;
                for (int k = column; k < count; k++)
                {
                    rotation.Apply(ref _matrix[column, k], ref _matrix[row, k]);
                }
            }
        }
    }

    /// <summary>Overwrites the right-hand side with the solution.</summary>
    public void Solve(Span<T> right)
    {
        for (int column = 0; column < count; column++)
        {
            for (int row = column + 1; row < count; row++)
            {
                _rotations[row, column].Apply(ref right[column], ref right[row]);
            }
        }

        for (int row = count - 1; row >= 0; row--)
        {
            for (int k = row + 1; k < count; k++)
            {
                right[row] -= _matrix[row, k] * right[k];
            }

            right[row] /= _matrix[row, row];
        }
    }

    private readonly record struct Rotation(T Cosine, T Sine)
    {
        /// <summary>The rotation that turns <paramref name="lower"/> to zero.</summary>
        public static Rotation Clearing(T upper, T lower)
        {
            T length = T.Sqrt(upper * upper + lower * lower);
            return new Rotation(T.Select(length, upper / length, 1.0), T.Select(length, lower / length, 0.0));
        }

        public void Apply(ref T upper, ref T lower) =>
            (upper, lower) = (Cosine * upper + Sine * lower, Cosine * lower - Sine * upper);
    }
}
