namespace CouplingEngine.Studies.Decide;

/// <summary>Checks the probability distributions that a config states.</summary>
internal static class Probabilities
{
    /// <summary>How far probabilities may sum from 1, as thirds written with seven digits do.</summary>
    private const double SumTolerance = 1e-6;

    /// <summary>Refuses numbers that are no distribution, and scales those that are to sum to 1.</summary>
    /// <param name="error">Makes the error from the end of a sentence about "the probabilities".</param>
    public static void Normalize(Span<double> probabilities, Func<string, InputException> error)
    {
        double sum = 0;
        foreach (double probability in probabilities)
        {
            if (probability is < 0 or double.NaN)
            {
                throw error($"include {probability:G8}. Give none below 0.");
            }

            sum += probability;
        }

        if (Math.Abs(sum - 1) > SumTolerance)
        {
            throw error($"sum to {sum:G8}. Make them sum to 1.");
        }

        foreach (ref double probability in probabilities)
        {
            probability /= sum;
        }
    }
}
