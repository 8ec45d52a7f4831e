using CouplingEngine.Numerics.Optimization;
using CouplingEngine.Studies.Optimize;

namespace CouplingEngine.Studies.Heavy;

/// <summary>
/// Estimates how far the answer of a search may be off, without another real run. It tries surrogates that the real
/// runs would have given had they been fewer, and one with the curvature that the last run shows.
/// </summary>
internal sealed class AnswerErrors(Proposal answer, SlopeKeeper slopes, ProgressMonitor monitor)
{
    public const string SocialCostVariable = SharedQuantities.SocialCost + "_error";

    /// <summary>The relative bias of a one-sided pulse, whose size is 0.3% of its input. No variant can show it.</summary>
    private const double PulseBias = 0.002;

    /// <summary>That of a large step, whose size is 5%.</summary>
    private const double StepBias = 0.01;

    /// <summary>Half the responses at least double the error of the slopes, which costs its square.</summary>
    private const double LossGrowthOfThinning = 4;

    private readonly Surrogate[] _thinned = [Thin(answer.Surrogate, parity: 0), Thin(answer.Surrogate, parity: 1)];
    private readonly Surrogate _bent = answer.Surrogate.BentThrough(answer.Surrogate.Anchor);

    private Surrogate Surrogate => answer.Surrogate;

    /// <summary>How far the objective may be from its optimum.</summary>
    public double OfObjective()
    {
        double slopeError = Math.Max(slopes.ErrorOf(answer), Surrogate.IsNoisy ? SlopeKeeper.NoisySlopeError : 0);
        double[] losses =
        [
            SlopeKeeper.LossPerSquaredError * slopeError * slopeError * answer.Stake,
            .. _thinned.Select(variant => GainPromisedBy(variant) / LossGrowthOfThinning),
            GainPromisedBy(_bent),
        ];
        return Math.Max(answer.PromisedGain, 0) + losses.Where(double.IsFinite).Max();
    }

    /// <summary>The error of the social cost of carbon in each year.</summary>
    /// <remarks>The social cost rests on the slopes at first order, so its error is far above the objective's.</remarks>
    public List<ResultRow> OfSocialCost(ConfigNode errorLocation)
    {
        ResultRow[] CostsOn(Surrogate variant)
        {
            Optimum optimum = answer.AtAnchor with { Model = variant.Model };
            var rows = ShadowPrices.RowsAt(optimum, answer.Goal, variant.Heavy.Policy(monitor), errorLocation, monitor);
            return [.. rows.Where(row => row.Variable == SharedQuantities.SocialCost)];
        }

        ResultRow[] thinned = [.. _thinned.SelectMany(CostsOn)];
        ResultRow[] bent = CostsOn(_bent);
        double unseenShare = Enumerable.Range(0, Surrogate.Groups.Length).Sum(UnseenShare);

        double ErrorOf(ResultRow cost) =>
            Extrapolation(cost.Year!.Value) * Distance(cost, thinned) + Distance(cost, bent) + unseenShare * Math.Abs(cost.Value);

        return [.. CostsOn(Surrogate).Select(cost => cost with { Variable = SocialCostVariable, Value = ErrorOf(cost) })];
    }

    private static double Distance(ResultRow cost, ResultRow[] variants) =>
        variants.Where(row => row.Year == cost.Year).Select(row => Math.Abs(row.Value - cost.Value)).Append(0).Max();

    /// <summary>The surrogate without every other response. The first of each input stays.</summary>
    private static Surrogate Thin(Surrogate surrogate, int parity)
    {
        return surrogate.WithGroups(Array.ConvertAll(surrogate.Groups, ThinGroup));

        MeasuredGroup ThinGroup(MeasuredGroup measured)
        {
            var leftOut = measured.Group.Inputs.SelectMany(input =>
                measured.Measurement.ResponsesTo(input).Where((_, index) => index > 0 && index % 2 == parity)
            );
            return measured.With(measured.Measurement.Without([.. leftOut]));
        }
    }

    private double GainPromisedBy(Surrogate variant)
    {
        var problem = new SurrogateProblem(answer.Goal, answer.Found.Limits, maxIterations: null, monitor);
        Solution solution = problem.SolveWithin(margins: [], variant).Solution;
        return solution.Status == SolverStatus.Optimal ? answer.RealObjective - solution.Objective : 0;
    }

    /// <summary>
    /// The last response stands for all later years. Its error grows with each further gap of the size that thinning
    /// has tried, and this is the factor.
    /// </summary>
    private double Extrapolation(int year)
    {
        double factor = 1;
        foreach (MeasuredGroup measured in Surrogate.Groups)
        {
            foreach (PortPath input in measured.Group.Inputs)
            {
                int[] years = [.. measured.Measurement.ResponsesTo(input).Select(response => input.YearAt(response.Start))];
                if (years is [.., int lastButOne, int last])
                {
                    factor = Math.Max(factor, (double)(year - lastButOne) / (last - lastButOne));
                }
            }
        }

        return factor;
    }

    private double UnseenShare(int group)
    {
        double bias = Surrogate.Groups[group].Measurement.IsNoisy ? StepBias : PulseBias;
        return bias + SlopeKeeper.DriftOf(answer, group);
    }
}
