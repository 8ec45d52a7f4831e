using MathNet.Numerics.RootFinding;

namespace CouplingEngine.Studies.Sweep;

/// <summary>Finds the value of one path at which a result hits a target, by Brent's method.</summary>
internal sealed class RootSearch(Case point, RootKeys keys, StudyContext context)
{
    private const int MaxIterations = 60;

    private readonly Dictionary<double, Evaluation> _evaluations = [];

    /// <summary>The result at the root, headed by the value that was found.</summary>
    /// <exception cref="RunException">The study did not finish at one of the values tried.</exception>
    public StudyResult Solve()
    {
        double low = keys.Between.Min();
        double high = keys.Between.Max();
        double missAtLow = Evaluate(low).Miss;
        double missAtHigh = Evaluate(high).Miss;
        if (missAtLow * missAtHigh > 0)
        {
            return new StudyResult(
                Outcome.Infeasible,
                $"{keys.Of} goes from {missAtLow + keys.Target:G6} to {missAtHigh + keys.Target:G6} between the ends, "
                    + $"and so misses {keys.Target}. Widen 'between'."
            );
        }

        // The search runs on the unit interval, where the library's one tolerance suits both the step and the miss.
        double scale = Math.Max(Math.Abs(missAtHigh - missAtLow), double.Epsilon);
        if (!Brent.TryFindRoot(ScaledMiss, 0, 1, keys.Tolerance, MaxIterations, out double rootShare))
        {
            string summary = $"The search for {keys.For} did not settle. The result may jump across its target.";
            return new StudyResult(Outcome.NotConverged, summary);
        }

        return ResultAt(double.Lerp(low, high, rootShare));

        double ScaledMiss(double share) => Evaluate(double.Lerp(low, high, share)).Miss / scale;
    }

    private StudyResult ResultAt(double root)
    {
        StudyResult result = Evaluate(root).Result;
        var answer = new ResultRow(SweepGrid.LastWord(keys.For), UnitOfRoot(), Year: null, root);
        return result with
        {
            Summary = $"{keys.Of} is {keys.Target} where {answer.Variable} is {root:G6}.",
            Headline = [answer, .. result.Headline],
            Rows = [answer, .. result.Rows.Where(row => row.Variable != answer.Variable)],
        };
    }

    /// <summary>Only a module's parameter has a known unit.</summary>
    private string UnitOfRoot()
    {
        IEnumerable<ParameterRef> parameters = point.HasModel ? ParameterRef.All(point.Model) : [];
        ParameterRef? searched = parameters.FirstOrDefault(parameter => "modules." + parameter.Path == keys.For);
        return searched?.Declaration.Unit ?? "1";
    }

    /// <summary>Runs the study at a value, unless it has been run there.</summary>
    private Evaluation Evaluate(double value)
    {
        if (_evaluations.TryGetValue(value, out Evaluation? known))
        {
            return known;
        }

        Case changed = point.With(keys.For, ConfigNode.Of(value, keys.NodeOf("between").Origin));
        StudyResult result = changed.RunAsync(context).GetAwaiter().GetResult();
        if (result.Outcome != Outcome.Done)
        {
            throw new RunException($"With {keys.For} = {value:G6}: {result.Summary}");
        }

        double reached = keys.ComputeScalar(result.Rows, keys.Of, changed.Conversions).Value;
        var evaluation = new Evaluation(result, Miss: reached - keys.Target);
        _evaluations[value] = evaluation;
        return evaluation;
    }

    private sealed record Evaluation(StudyResult Result, double Miss);
}
