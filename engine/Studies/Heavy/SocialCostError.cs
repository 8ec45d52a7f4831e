namespace CouplingEngine.Studies.Heavy;

/// <summary>
/// Estimates how far the social cost of carbon may be off. It rests on the slopes at first order, so it is computed
/// again with each half of the measured responses, and without the curvature. What neither can show is added as a share.
/// </summary>
internal static class SocialCostError
{
    public const string Variable = SharedQuantities.SocialCost + "_error";

    /// <summary>The bias of a one-sided pulse, whose size is 0.3% of its input.</summary>
    private const double PulseBias = 0.002;

    /// <summary>That of a large step, whose size is 5%.</summary>
    private const double StepBias = 0.01;

    /// <summary>The share of the curvature's effect that is taken to be wrong, since it comes from a single step.</summary>
    private const double CurvatureError = 0.3;

    /// <summary>A row for each year that has a social cost.</summary>
    /// <param name="pricesOn">The shadow prices of the answer on a model.</param>
    public static List<ResultRow> Rows(Proposal answer, Func<Model, List<ResultRow>> pricesOn)
    {
        Surrogate surrogate = answer.Surrogate;
        IEnumerable<ResultRow> CostsOn(Surrogate variant) =>
            pricesOn(variant.Model).Where(row => row.Variable == SharedQuantities.SocialCost);

        ResultRow[] thinned = [.. CostsOn(Thin(surrogate, parity: 0)), .. CostsOn(Thin(surrogate, parity: 1))];
        ILookup<int?, double> thinnedByYear = thinned.ToLookup(row => row.Year, row => row.Value);
        var straightByYear = CostsOn(Straighten(surrogate)).ToLookup(row => row.Year, row => row.Value);
        double unseenShare = Enumerable.Range(0, surrogate.Groups.Length).Sum(group => UnseenShare(answer, group));

        return [.. CostsOn(surrogate).Select(row => row with { Variable = Variable, Value = ErrorOf(row) })];

        double ErrorOf(ResultRow cost)
        {
            double DistanceTo(ILookup<int?, double> variants) =>
                variants[cost.Year].Select(value => Math.Abs(value - cost.Value)).Append(0).Max();

            double ofInterpolation = Extrapolation(surrogate, cost.Year!.Value) * DistanceTo(thinnedByYear);
            double ofCurvature = CurvatureError * DistanceTo(straightByYear);
            return ofInterpolation + ofCurvature + unseenShare * Math.Abs(cost.Value);
        }
    }

    /// <summary>
    /// The last response stands for all later years. Its error grows with each further gap of the size that thinning
    /// has tried, and this is the factor.
    /// </summary>
    private static double Extrapolation(Surrogate surrogate, int year)
    {
        double factor = 1;
        foreach (MeasuredGroup measured in surrogate.Groups)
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

    private static double UnseenShare(Proposal answer, int group)
    {
        double bias = answer.Surrogate.Groups[group].Measurement.IsNoisy ? StepBias : PulseBias;
        return bias + SlopeKeeper.DriftOf(answer, group);
    }

    private static Surrogate Straighten(Surrogate surrogate)
    {
        static MeasuredGroup WithoutCurvature(MeasuredGroup measured) =>
            measured.With(measured.Measurement with { Curvatures = new double[measured.Group.OutputSlots.Length] });

        return surrogate.WithGroups(Array.ConvertAll(surrogate.Groups, WithoutCurvature));
    }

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
}
