namespace CouplingEngine.Core.Folding;

/// <summary>
/// One step of a <see cref="FoldedProgram"/>, whose operands are registers. A linear one instead sums the program's
/// terms from <paramref name="First"/> up to <paramref name="Second"/>, of which the first is a constant.
/// </summary>
internal readonly record struct Instruction(Function Function, int Target, int First, int Second, int Third);

/// <summary>Arithmetic as a straight list of steps on registers. Threads may share it.</summary>
/// <param name="TermRegisters">The operands of all weighted sums.</param>
/// <param name="TermWeights">Their weights.</param>
/// <param name="Inputs">The register of each input.</param>
/// <param name="Results">The register of each result.</param>
internal sealed record FoldedProgram(
    Instruction[] Instructions,
    int[] TermRegisters,
    double[] TermWeights,
    int RegisterCount,
    int[] Inputs,
    int[] Results
);
