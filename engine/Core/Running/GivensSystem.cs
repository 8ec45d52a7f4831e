namespace CouplingEngine.Core.Running;

/// <summary>
/// A square linear system, solved by QR factorization with the rotations of Givens (1958). They need no pivoting, on
/// which lanes would disagree. A singular matrix gives a solution that is not finite.
/// </summary>
/// <param name="size">The number of equations, and of unknowns.</param>
internal sealed class GivensSystem<T>(int size)
    where T : struct, IReal<T>
{
    private readonly T[,] _matrix = new T[size, size];

    /// <summary>Each rotation is stored at the entry below the diagonal that it cleared.</summary>
    private readonly Rotation[,] _rotations = new Rotation[size, size];

    public ref T this[int row, int column] => ref _matrix[row, column];

    /// <summary>Overwrites the matrix with its triangular factor.</summary>
    public void Factor()
    {
        for (int diagonal = 0; diagonal < size; diagonal++)
        {
            for (int row = diagonal + 1; row < size; row++)
            {
                Rotation rotation = Rotation.Clearing(_matrix[diagonal, diagonal], _matrix[row, diagonal]);
                _rotations[row, diagonal] = rotation;
                for (int column = diagonal; column < size; column++)
                {
                    rotation.Apply(ref _matrix[diagonal, column], ref _matrix[row, column]);
                }
            }
        }
    }

    /// <summary>Overwrites the right-hand side with the solution. <see cref="Factor"/> has to come first.</summary>
    public void Solve(Span<T> rightSide)
    {
        // The same rotations that made the matrix triangular.
        for (int diagonal = 0; diagonal < size; diagonal++)
        {
            for (int row = diagonal + 1; row < size; row++)
            {
                _rotations[row, diagonal].Apply(ref rightSide[diagonal], ref rightSide[row]);
            }
        }

        // Back substitution.
        for (int row = size - 1; row >= 0; row--)
        {
            for (int column = row + 1; column < size; column++)
            {
                rightSide[row] -= _matrix[row, column] * rightSide[column];
            }

            rightSide[row] /= _matrix[row, row];
        }
    }

    /// <summary>A rotation in the plane of two rows.</summary>
    private readonly record struct Rotation(T Cosine, T Sine)
    {
        /// <summary>The rotation that turns <paramref name="lower"/> to zero; none if both are zero.</summary>
        public static Rotation Clearing(T upper, T lower)
        {
            T length = T.Sqrt(upper * upper + lower * lower);
            T cosine = T.Select(length, upper / length, 1.0);
            T sine = T.Select(length, lower / length, 0.0);
            return new Rotation(cosine, sine);
        }

        public void Apply(ref T upper, ref T lower)
        {
            T rotatedUpper = Cosine * upper + Sine * lower;
            T rotatedLower = Cosine * lower - Sine * upper;
            upper = rotatedUpper;
            lower = rotatedLower;
        }
    }
}
