using System.Text.Json;

namespace CouplingEngine.Benchmarks;

/// <summary>The decision examples, and a chain whose tree has 9^20 leaves.</summary>
internal sealed class DecisionBenchmark : IBenchmark
{
    private const int Stages = 20;
    private static readonly string[] Levels = ["low", "medium", "high"];

    public IEnumerable<Figure> Measure()
    {
        string chain = Path.GetTempFileName();
        try
        {
            File.WriteAllText(chain, Chain());
            yield return new Figure(
                $"A chain of {Stages} decisions and chance nodes, with rules and risk profile",
                Timing.Warm(() => Bench.Run(Experiment.Load(chain))),
                "s"
            );
            yield return new Figure("The same as a command", Timing.Median(3, () => Bench.CoupleRun(chain)), "s");
        }
        finally
        {
            File.Delete(chain);
        }

        foreach (string config in new[] { "decision-static", "decision-sequential", "decision-stabilization" })
        {
            yield return new Figure(
                $"{config}.json as a command",
                Timing.Median(3, () => Bench.CoupleRun(Bench.Config(config))),
                "s"
            );
        }
    }

    /// <summary>
    /// Each state depends on its stage's decision and on the state before, which that decision knows.
    /// </summary>
    private static string Chain()
    {
        var random = new Random(Stages);
        Dictionary<string, object> nodes = [];
        for (int stage = 1; stage <= Stages; stage++)
        {
            string[] before = stage == 1 ? [] : [$"state_{stage - 1}"];
            string[] given = [.. before, $"act_{stage}"];
            string[] both = [$"act_{stage}", $"state_{stage}"];
            nodes[$"act_{stage}"] = new
            {
                kind = "decision",
                options = Levels,
                knows = before,
            };
            nodes[$"state_{stage}"] = new
            {
                kind = "chance",
                states = Levels,
                given,
                probabilities = RandomTable(random, given.Length),
            };
            nodes[$"loss_{stage}"] = new
            {
                kind = "value",
                given = both,
                table = RandomTable(random, depth: 1),
            };
        }

        IEnumerable<string> losses = Enumerable.Range(1, Stages).Select(stage => $"loss_{stage}");
        var study = new
        {
            kind = "decide",
            nodes,
            minimize = losses,
        };
        return JsonSerializer.Serialize(new { version = 1, study });
    }

    /// <summary>Random rows that sum to 1, nested to a depth.</summary>
    private static object RandomTable(Random random, int depth)
    {
        double[] weights = [.. Levels.Select(_ => random.NextDouble())];
        if (depth == 0)
        {
            return weights.Select(weight => weight / weights.Sum());
        }

        return Levels.Select(_ => RandomTable(random, depth - 1)).ToArray();
    }
}
