using CouplingEngine.Numerics.Responses;

namespace CouplingEngine.Studies.Heavy;

/// <summary>
/// A sudden change of an output, which one of two runs has and the other has not, or has in another year.
/// </summary>
/// <param name="Worth">What it changes in the objective: in one period, or in all that follow if it is large.</param>
internal sealed record Jump(PortPath Output, int Year, double Size, double Worth, bool IsInAnswer)
{
    public string Describe()
    {
        string unit = Output.Port.Unit == "1" ? "" : $" {Output.Port.Unit}";
        return $"'{Output.Name}' jumps by about {Size:G2}{unit} in {Year}";
    }
}

/// <summary>Finds where the difference between two runs of a group jumps in an output, and in no input.</summary>
internal sealed class JumpFinder(HeavyGroup group, GroupPrices prices)
{
    /// <summary>A jump in an input explains one in an output up to this many periods away.</summary>
    private const int PeriodsOfCause = 2;

    /// <summary>
    /// A module with short periods has values that nothing reads, so a price is sought in so many years.
    /// </summary>
    private const int YearsOfPrice = 10;

    /// <summary>A jump by less than this share of an output's range is taken for noise, which does not last.</summary>
    private const double LargeShare = 0.03;

    public IEnumerable<Jump> Between(GroupRun answer, GroupRun other)
    {
        double[] inputChanges = group.InputChanges(answer.Inputs, other.Inputs);
        var jumps = group.Outputs.SelectMany(output => JumpsIn(output, answer, other));
        return jumps.Where(jump => !group.Inputs.Any(input => JumpsNear(jump.Year, input, inputChanges)));
    }

    private static bool JumpsNear(int year, PortPath input, double[] changes)
    {
        double[] path = changes[input.Range];
        int reach = PeriodsOfCause * input.Component.Clock.Step;
        var near = input.FreePositions.Where(position => Math.Abs(input.YearAt(position) - year) <= reach);

        // A flow that differs from its first period on begins with a jump.
        return near.Any(position =>
            position == input.Offset ? path[0] != 0 : Roughness.JumpAt(path, position - input.Offset) != 0
        );
    }

    private IEnumerable<Jump> JumpsIn(PortPath output, GroupRun answer, GroupRun other)
    {
        double[] inOther = output.KnownIn(other.Outputs);
        double[] inAnswer = output.KnownIn(answer.Outputs)[..inOther.Length];
        double[] differences = [.. inOther.Zip(inAnswer, (one, another) => one - another)];
        for (int index = 1; index < differences.Length; index++)
        {
            double size = Math.Abs(Roughness.JumpAt(differences, index));
            if (size > 0)
            {
                int position = output.Offset + index;
                bool isLarge = size > LargeShare * (inAnswer.Max() - inAnswer.Min());
                double price = isLarge ? PriceFrom(position, output) : PriceNear(position, output);
                bool isInAnswer =
                    Math.Abs(Roughness.Departure(inAnswer, index)) > Math.Abs(Roughness.Departure(inOther, index));
                yield return new Jump(output, output.YearAt(position), size, size * price, isInAnswer);
            }
        }
    }

    private double PriceFrom(int position, PortPath output) =>
        prices.Outputs[position..(output.Offset + output.Count)].Sum(Math.Abs);

    private double PriceNear(int position, PortPath output)
    {
        int endYear = output.YearAt(position) + YearsOfPrice;
        var following = output.Positions.Where(later => later >= position && output.YearAt(later) < endYear);
        return following.Max(later => Math.Abs(prices.Outputs[later]));
    }
}
