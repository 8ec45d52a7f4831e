using System.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace CouplingEngine.Numerics.Fitting;

/// <summary>An eigenvalue of a linear step, and the part of the state that takes most part in it.</summary>
internal sealed record Mode(Complex Eigenvalue, int State)
{
    /// <summary>Below this modulus an eigenvalue is what rounding leaves of zero.</summary>
    private const double Negligible = 1e-6;

    /// <summary>The modes that outlast a step, the slowest first.</summary>
    public static Mode[] Of(double[][] step) =>
        [.. Blocks(step).SelectMany(states => Of(step, states)).OrderByDescending(mode => mode.Eigenvalue.Magnitude)];

    private static IEnumerable<Mode> Of(double[][] step, int[] states)
    {
        Matrix<Complex> block = Matrix<Complex>.Build.Dense(states.Length, states.Length, (row, column) =>
            step[states[row]][states[column]]
        );
        return block
            .Map(entry => entry.Real)
            .Evd()
            .EigenValues.Where(value => value.Magnitude > Negligible)
            .Select(value =>
            {
                // Beside an eigenvalue, the resolvent's diagonal is in proportion to the participation factors, which no choice of units changes.
                Matrix<Complex> resolvent = (
                    block - value * (1 + 1e-8) * Matrix<Complex>.Build.DenseIdentity(states.Length)
                ).Inverse();
                return new Mode(value, states[resolvent.Diagonal().AbsoluteMaximumIndex()]);
            });
    }

    /// <summary>
    /// The sets of states that act on one another. Their eigenvalues are those of the whole, and apart they are exact
    /// where the whole's would not be: a chain of mere lags has a multiple eigenvalue, which rounding scatters.
    /// </summary>
    private static IEnumerable<int[]> Blocks(double[][] step)
    {
        int[] all = [.. Enumerable.Range(0, step.Length)];
        bool[][] reaches =
        [
            .. all.Select(row => Array.ConvertAll(all, column => row == column || step[row][column] != 0)),
        ];
        foreach (int via in all)
        {
            foreach (bool[] from in reaches.Where(from => from[via]))
            {
                Array.ForEach(all, to => from[to] |= reaches[via][to]);
            }
        }

        return all.GroupBy(state => all.First(other => reaches[state][other] && reaches[other][state]))
            .Select(block => block.ToArray());
    }
}
