using CouplingEngine.Core.Numbers;

namespace CouplingEngine.Studies.Sample;

/// <summary>One run of a draw, with what the inner study sets multiplied by a scale.</summary>
internal readonly record struct Trial(int Draw, double Scale);

/// <summary>A few draws of a sample, which its inner study can run in other ways than the sample does.</summary>
internal sealed class TrialRuns(PreparedSample sample, int[] draws, ProgressMonitor monitor)
{
    public int[] Draws => draws;

    public int SampleSize => Ensemble.Draws;

    public Model Model => Ensemble.InnerCase.Model;

    private Ensemble Ensemble => sample.Ensemble;

    private IEnsembleStudy Study => sample.Recorder!.Study!;

    /// <summary>For each draw, the values of some slots where the study sets nothing.</summary>
    public List<double[]> ValuesOf(int[] slots)
    {
        using var run = new Run<Float64>(new Plan(Model, Ensemble.Independents, slots), monitor);
        List<double[]> values = [];
        foreach (int draw in draws)
        {
            SetDraw(run, draw, firstIndependent: 0);
            run.Evaluate();
            values.Add(Array.ConvertAll(slots, slot => run[slot].Value));
        }

        return values;
    }

    /// <summary>The study's first column in each trial.</summary>
    public double[] FirstResults(Trial[] trials)
    {
        if (sample.Folded(monitor) is { } folded)
        {
            using var draws = new FoldedDraws<Lanes>(Ensemble, folded, monitor);
            return [.. trials.Chunk(FoldedDraws<Lanes>.Width).SelectMany(block => FirstResults(draws, block))];
        }

        using var run = new Run<Float64>(sample.Plan, monitor);
        var columns = new Float64[Study.Columns.Count];
        var workspace = new Float64[Study.WorkspaceSize];
        return Array.ConvertAll(trials, FirstResult);

        double FirstResult(Trial trial)
        {
            SetDraw(run, trial.Draw, firstIndependent: Study.Independents.Count);
            run.Set(independent: 0, 0.0);
            run.Evaluate();
            Study.Measure(run, trial.Scale, columns, workspace);
            return columns[0].Value;
        }
    }

    private static double[] FirstResults(FoldedDraws<Lanes> draws, Trial[] block)
    {
        draws.Evaluate(block, sobol: false);
        return [.. block.Select((_, lane) => draws.Number(0, group: lane / Lanes.Count)[lane % Lanes.Count])];
    }

    private void SetDraw(Run<Float64> run, int draw, int firstIndependent)
    {
        for (int index = 0; index < Ensemble.Independents.Count; index++)
        {
            run.Set(firstIndependent + index, Ensemble.ValueOfIndependent(index, draw, sobol: false));
        }
    }
}
