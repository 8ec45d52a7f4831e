using CouplingEngine.Studies.Simulate;
using MathNet.Numerics.LinearAlgebra;

namespace CouplingEngine.Studies.Invert;

[Study(
    "invert",
    "Finds the input that makes a quantity follow a given path, such as the emissions behind a concentration path."
)]
internal sealed class InvertKeys : StudyKeys
{
    [Description("the input to find. No module may give it.")]
    public required string Find { get; init; }

    [Description("the unit in which to report it.")]
    public required string Unit { get; init; }

    [Description("the quantity that has to follow the path.")]
    public required string Match { get; init; }

    [Description("The path: a unit, and values by year that are joined by straight lines.")]
    public required PrescribedInput Path { get; init; }

    /// <summary>The unknown input starts from zero, unless the config has a first guess for it.</summary>
    public override ConfigNode Complete(ConfigNode config) =>
        config["inputs"]?[Find] is not null
            ? config
            : config.Set(
                $"inputs.{Find}",
                ConfigNode
                    .Empty(NodeOf("find").Origin)
                    .With("unit", NodeOf("unit"))
                    .With("values", ConfigNode.Of(0, NodeOf("find").Origin))
            );

    public override IStudy Prepare(Case studyCase) => new InvertStudy(studyCase.Model, this);
}

/// <summary>Newton's method on the whole path. A value of the input that moves no matched year is left out.</summary>
internal sealed class InvertStudy : IStudy
{
    private const int MostIterations = 40;
    private const double Tolerance = 1e-10;

    private readonly InvertKeys _keys;
    private readonly Connection _reader;
    private readonly Plan _plan;
    private readonly int[] _periods;
    private readonly Vector<double> _wanted;

    public InvertStudy(Model model, InvertKeys keys)
    {
        Quantity input = model.Require(keys.NodeOf("find")),
            matched = model.Require(keys.NodeOf("match"));
        _keys = keys;
        _reader = model.Connections.Where(connection => connection.Source == input).ToList()
            is [{ Input.Kind: QuantityKind.Stock or QuantityKind.Flow } only]
            ? only
            : throw keys.Error(
                "find",
                $"exactly one module has to read '{keys.Find}', period by period. Remove the others."
            );
        double factor = model.Conversions.Factor(keys.Path.Unit, matched.Unit, keys.Path.NodeOf("unit"), "the path");

        // The first period is the initial state, which no input moves.
        int[] targets =
        [
            .. model
                .PeriodsOf(matched)
                .Where(period => period > 0 && keys.Path.Values.Covers(matched.Clock.Year(period))),
        ];
        _wanted = Vector<double>.Build.DenseOfEnumerable(
            targets.Select(period => factor * keys.Path.Values[matched.Clock.Year(period)])
        );
        int[] all = [.. Enumerable.Range(0, _reader.Reader.Clock.Periods)];
        var reach = new Plan(
            model,
            all.Select(period => IndependentVariable.Replace(_reader, period)),
            targets.Select(matched.Slot)
        );
        _periods = [.. all.Where(period => reach.FirstUse[period] < reach.Length)];
        _plan = new Plan(model, _periods.Select(period => IndependentVariable.Replace(_reader, period)), reach.Targets);
        if (_periods.Length == 0)
        {
            throw keys.Error(
                "path",
                $"'{keys.Find}' does not move '{keys.Match}' in any year of the path. It runs from {matched.Clock}; give the path within those years."
            );
        }
    }

    public IEnumerable<string> OwnVariables => [];

    public Task<StudyResult> RunAsync(StudyContext context)
    {
        using var run = GradientRun.Create(_plan, context.Monitor);
        double[] input = new double[_periods.Length],
            reached = new double[_wanted.Count];
        for (int iteration = 0; iteration < MostIterations; iteration++)
        {
            run.Evaluate(input, reached);
            Vector<double> miss = _wanted - Vector<double>.Build.Dense(reached);
            if (miss.InfinityNorm() <= Tolerance * Math.Max(_wanted.InfinityNorm(), 1))
            {
                return Task.FromResult(Report(input, context.Monitor));
            }

            if (!double.IsFinite(miss.Sum()))
            {
                break;
            }

            input =
            [
                .. Vector<double>.Build.Dense(input)
                    + Step(Matrix<double>.Build.DenseOfRowArrays(run.Jacobian()), miss),
            ];
        }

        return Task.FromResult(
            new StudyResult(
                Outcome.NotConverged,
                $"No {_keys.Find} was found that gives this path of {_keys.Match}. Smooth the path, or start it from the model's initial value."
            )
        );
    }

    /// <summary>The exact step, else the shortest, else the one that comes nearest.</summary>
    private static Vector<double> Step(Matrix<double> slopes, Vector<double> miss) =>
        slopes.RowCount == slopes.ColumnCount ? slopes.LU().Solve(miss)
        : slopes.RowCount < slopes.ColumnCount
            ? slopes.TransposeThisAndMultiply(slopes.TransposeAndMultiply(slopes).LU().Solve(miss))
        : slopes.QR().Solve(miss);

    private StudyResult Report(double[] input, ProgressMonitor monitor)
    {
        Model model = _plan.Model;
        int last = _keys.Path.Values.Years.LastOrDefault(int.MaxValue);
        // Past the path the input is unknown, and so is all that follows from it.
        var known = model
            .Quantities.Where(quantity => quantity != _reader.Source && quantity.Kind != QuantityKind.Scalar)
            .SelectMany(quantity =>
                model.PeriodsOf(quantity).Where(period => quantity.Clock.Year(period) <= last).Select(quantity.Slot)
            );
        StudyResult result = Simulation.Run(new Plan(model, _plan.Independents, known), input, monitor);
        double factor = model.Conversions.Factor(
            _reader.Input.Unit,
            _keys.Unit,
            _keys.NodeOf("unit"),
            $"'{_keys.Find}'"
        );
        List<ResultRow> found =
        [
            .. _periods.Zip(input, (period, value) =>
                new ResultRow(_keys.Find, _keys.Unit, _reader.Reader.Clock.Year(period), factor * value)
            ),
        ];
        return result with
        {
            Summary = $"Found the {_keys.Find} that gives the path of {_keys.Match}.",
            Rows = [.. found, .. result.Rows],
            Headline = [.. new[] { found[0], found.MaxBy(row => row.Value)!, found[^1] }.Distinct()],
            Charts =
            [
                Chart.Of(found, _keys.Find, PathCharts.TitleOf(_keys.Find))!,
                .. result.WithPathCharts(model).Charts,
            ],
        };
    }
}
