using CouplingEngine.Numerics.Optimization;
using CouplingEngine.Studies.Optimize;

namespace CouplingEngine.Studies.Heavy;

/// <summary>
/// Estimates how far the answer of a search may be off, without another real run. It tries surrogates that the real
/// runs would have given had they been fewer, and one with the slopes that the last run suggests.
/// </summary>
internal sealed class AnswerErrors(Proposal answer, SlopeKeeper slopes, ProgressMonitor monitor)
{
    public const string SocialCostVariable = SharedQuantities.SocialCost + "_error";

    /// <summary>
    /// The relative bias of a one-sided pulse, whose size is 0.3% of its input. No variant can show it.
    /// </summary>
    private const double PulseBias = 0.002;

    /// <summary>That of a large step, whose size is 5%.</summary>
    private const double StepBias = 0.01;

    /// <summary>Half the responses at least double the error of the slopes, which costs its square.</summary>
    private const double LossGrowthOfThinning = 4;

    /// <summary>This long after the last measured response, the error is taken to be as large as the cost.</summary>
    private const double YearsUntilUnknown = 150;

    /// <summary>
    /// If thinning moves a cost by less than this share, the response is the same whenever a change comes.
    /// </summary>
    private const double SameCostShare = 1e-6;

    /// <summary>The solver finds an objective to about this share.</summary>
    private const double RoundingShare = 1e-10;

    private readonly Surrogate[] _thinned = [Thin(answer.Surrogate, parity: 0), Thin(answer.Surrogate, parity: 1)];
    private readonly Surrogate _tilted = Tilt(answer.Surrogate);

    private Surrogate Surrogate => answer.Surrogate;

    /// <summary>How far the objective may be from its optimum.</summary>
    public double OfObjective()
    {
        double slopeError = Math.Max(slopes.ErrorOf(answer), Surrogate.IsNoisy ? SlopeKeeper.NoisySlopeError : 0);
        double[] losses =
        [
            RoundingShare * Math.Abs(answer.RealObjective),
            SlopeKeeper.LossPerSquaredError * slopeError * slopeError * answer.Stake,
            .. _thinned.Select(variant => GainPromisedBy(variant) / LossGrowthOfThinning),
            GainPromisedBy(_tilted),
        ];
        return Math.Max(answer.PromisedGain, 0) + losses.Where(double.IsFinite).Max();
    }

    /// <summary>The error of the social cost of carbon in each year.</summary>
    /// <remarks>The social cost rests on the slopes at first order, and the objective at second.</remarks>
    public List<ResultRow> OfSocialCost(ConfigNode errorLocation)
    {
        ResultRow[] CostsOn(Surrogate variant)
        {
            Optimum optimum = answer.AtAnchor with { Model = variant.Model };
            var rows = ShadowPrices.RowsAt(optimum, answer.Goal, variant.Heavy.Policy(monitor), errorLocation, monitor);
            return [.. rows.Where(row => row.Variable == SharedQuantities.SocialCost)];
        }

        ResultRow[] thinned = [.. _thinned.SelectMany(CostsOn)];
        ResultRow[] tilted = CostsOn(_tilted);
        double unseenShare = Enumerable.Range(0, Surrogate.Groups.Length).Sum(UnseenShare);

        double ErrorOf(ResultRow cost)
        {
            double size = Math.Abs(cost.Value);
            double ofInterpolation = Distance(cost, thinned);
            bool variesWithTime = ofInterpolation > SameCostShare * size;
            double ofExtrapolation = variesWithTime ? ShareUnmeasured(cost.Year!.Value) * size : 0;
            return ofInterpolation + ofExtrapolation + Distance(cost, tilted) + unseenShare * size;
        }

        return
        [
            .. CostsOn(Surrogate).Select(cost => cost with { Variable = SocialCostVariable, Value = ErrorOf(cost) }),
        ];
    }

    private static double Distance(ResultRow cost, ResultRow[] variants) =>
        variants.Where(row => row.Year == cost.Year).Select(row => Math.Abs(row.Value - cost.Value)).Append(0).Max();

    private static Surrogate Tilt(Surrogate surrogate) =>
        surrogate.WithGroups([.. surrogate.Groups.Zip(surrogate.Anchor.Groups, (group, run) => group.TiltedAt(run))]);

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

    /// <summary>The last response stands for all later years, and says less of them the later they are.</summary>
    private double ShareUnmeasured(int year)
    {
        var lastStarts =
            from measured in Surrogate.Groups
            from input in measured.Group.Inputs
            select input.YearAt(measured.Measurement.ResponsesTo(input)[^1].Start);
        return Math.Clamp((year - lastStarts.Min()) / YearsUntilUnknown, 0, 1);
    }

    private double UnseenShare(int group)
    {
        double bias = Surrogate.Groups[group].Measurement.IsNoisy ? StepBias : PulseBias;
        return bias + SlopeKeeper.DriftOf(answer, group);
    }
}
