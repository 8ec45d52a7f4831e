using System.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace CouplingEngine.Numerics.Fitting;

/// <summary>A mode of the linear system x(t + 1) = A x(t).</summary>
/// <param name="Eigenvalue">An eigenvalue of the transition matrix A.</param>
/// <param name="DominantState">
/// The index of the state with the largest participation factor in the mode (Pérez-Arriaga, Verghese and Schweppe
/// 1982). No choice of units changes those factors.
/// </param>
internal sealed record Mode(Complex Eigenvalue, int DominantState)
{
    /// <summary>Below this modulus an eigenvalue is what rounding leaves of zero.</summary>
    private const double NegligibleModulus = 1e-6;

    /// <summary>The relative distance from an eigenvalue at which the resolvent, singular there, is taken.</summary>
    private const double ResolventOffset = 1e-8;

    /// <summary>The modes that outlast a step, the slowest first.</summary>
    /// <param name="step">The transition matrix, by rows.</param>
    public static Mode[] FindAll(double[][] step)
    {
        IEnumerable<Mode> modes = CoupledBlocks(step).SelectMany(states => ModesOfBlock(step, states));
        return [.. modes.OrderByDescending(mode => mode.Eigenvalue.Magnitude)];
    }

    private static IEnumerable<Mode> ModesOfBlock(double[][] transition, int[] states)
    {
        Matrix<Complex> block = Matrix<Complex>.Build.Dense(states.Length, states.Length, Entry);
        Matrix<double> realBlock = block.Map(entry => entry.Real);
        foreach (Complex eigenvalue in realBlock.Evd().EigenValues)
        {
            if (eigenvalue.Magnitude > NegligibleModulus)
            {
                yield return new Mode(eigenvalue, states[IndexOfLargestParticipation(block, eigenvalue)]);
            }
        }

        Complex Entry(int row, int column) => transition[states[row]][states[column]];
    }

    /// <summary>Near an eigenvalue, the resolvent's diagonal is proportional to the participation factors.</summary>
    private static int IndexOfLargestParticipation(Matrix<Complex> block, Complex eigenvalue)
    {
        Complex nearby = eigenvalue * (1 + ResolventOffset);
        Matrix<Complex> identity = Matrix<Complex>.Build.DenseIdentity(block.RowCount);
        Matrix<Complex> resolvent = (block - nearby * identity).Inverse();
        return resolvent.Diagonal().AbsoluteMaximumIndex();
    }

    /// <summary>
    /// The sets of states that act on one another: the strongly connected components. Their eigenvalues are those of
    /// the whole matrix, and are exact where the whole's would not be: a chain of mere lags has a multiple eigenvalue,
    /// which rounding scatters.
    /// </summary>
    private static IEnumerable<int[]> CoupledBlocks(double[][] transition)
    {
        bool[,] dependsOn = TransitiveDependencies(transition);
        int[] states = [.. Enumerable.Range(0, transition.Length)];
        return states.GroupBy(FirstStateOfBlock).Select(block => block.ToArray());

        int FirstStateOfBlock(int state) => states.First(other => dependsOn[state, other] && dependsOn[other, state]);
    }

    /// <summary>Whether each state depends on each other one after any number of steps (Warshall 1962).</summary>
    private static bool[,] TransitiveDependencies(double[][] transition)
    {
        int count = transition.Length;
        bool[,] dependsOn = new bool[count, count];
        for (int state = 0; state < count; state++)
        {
            for (int source = 0; source < count; source++)
            {
                dependsOn[state, source] = state == source || transition[state][source] != 0;
            }
        }

        for (int via = 0; via < count; via++)
        {
            for (int state = 0; state < count; state++)
            {
                if (!dependsOn[state, via])
                {
                    continue;
                }

                for (int source = 0; source < count; source++)
                {
                    dependsOn[state, source] |= dependsOn[via, source];
                }
            }
        }

        return dependsOn;
    }
}
