using CouplingEngine.Studies.Simulate;
using MathNet.Numerics.LinearAlgebra;

namespace CouplingEngine.Studies.Invert;

/// <summary>Finds the input that makes a quantity follow a path, by Newton's method on the whole path.</summary>
internal sealed class InvertStudy : IStudy
{
    private const int MaxIterations = 40;

    /// <summary>The largest residual that counts as a match, relative to the path's largest value.</summary>
    private const double Tolerance = 1e-10;

    private readonly InvertKeys _keys;

    /// <summary>Where the unknown input enters the one module that reads it.</summary>
    private readonly Connection _connection;

    /// <summary>The periods in which the input is sought. One that moves no matched year is left out.</summary>
    private readonly int[] _periods;

    private readonly Vector<double> _wanted;
    private readonly Plan _plan;

    public InvertStudy(Model model, InvertKeys keys)
    {
        _keys = keys;
        Quantity input = model.Require(keys.NodeOf("find"));
        Quantity matched = model.Require(keys.NodeOf("match"));
        _connection = FindOnlyConnection(model, input);
        double toModelUnit = model.Conversions.Factor(
            keys.Path.Unit,
            matched.Unit,
            keys.Path.NodeOf("unit"),
            "the path"
        );

        // The first period is the initial state, which no input moves.
        TimeSeries path = keys.Path.Values;
        int[] matchedPeriods = [.. model.PeriodsOf(matched).Where(period => period > 0 && path.Covers(YearOf(period)))];
        _wanted = Vector<double>.Build.DenseOfEnumerable(
            matchedPeriods.Select(period => toModelUnit * path[YearOf(period)])
        );

        int[] allPeriods = [.. Enumerable.Range(0, _connection.Reader.Clock.Periods)];
        var fromAllPeriods = new Plan(model, allPeriods.Select(InputIn), matchedPeriods.Select(matched.Slot));
        _periods = [.. allPeriods.Where(period => fromAllPeriods.FirstUse[period] < fromAllPeriods.Length)];
        _plan = new Plan(model, _periods.Select(InputIn), fromAllPeriods.Targets);
        if (_periods.Length == 0)
        {
            throw keys.Error(
                "path",
                $"'{keys.Find}' does not move '{keys.Match}' in any year of the path. "
                    + $"It runs from {matched.Clock}; give the path within those years."
            );
        }

        int YearOf(int period) => matched.Clock.Year(period);
    }

    public IEnumerable<string> OwnVariables => [];

    public Task<StudyResult> RunAsync(StudyContext context)
    {
        if (FindInput(context.Monitor) is { } input)
        {
            return Task.FromResult(Report(input, context.Monitor));
        }

        string summary =
            $"No {_keys.Find} was found that gives this path of {_keys.Match}. "
            + "Smooth the path, or start it from the model's initial value.";
        return Task.FromResult(new StudyResult(Outcome.NotConverged, summary));
    }

    /// <summary>The step that removes the residual: the shortest if many do, and the nearest if none does.</summary>
    private static Vector<double> NewtonStep(Matrix<double> jacobian, Vector<double> residual)
    {
        if (jacobian.RowCount == jacobian.ColumnCount)
        {
            return jacobian.LU().Solve(residual);
        }

        if (jacobian.RowCount < jacobian.ColumnCount)
        {
            Vector<double> multipliers = jacobian.TransposeAndMultiply(jacobian).LU().Solve(residual);
            return jacobian.TransposeThisAndMultiply(multipliers);
        }

        return jacobian.QR().Solve(residual);
    }

    private Connection FindOnlyConnection(Model model, Quantity input)
    {
        Connection[] connections = [.. model.Connections.Where(connection => connection.Source == input)];
        if (connections.Length > 1 && connections[0].Input.AsIndexed() is { } family)
        {
            string dimension = family.Dimension.Name;
            throw _keys.Error(
                "find",
                $"'{_keys.Find}' is read for each {dimension}, and one path can be found. Give it by {dimension} "
                    + $"under \"inputs\", and pick one, as in {input.BaseName}[{family.Labels[0]}]."
            );
        }

        if (connections is not [{ Input.Kind: QuantityKind.Stock or QuantityKind.Flow }])
        {
            throw _keys.Error(
                "find",
                $"exactly one module has to read '{_keys.Find}', period by period. Remove the others."
            );
        }

        return connections[0];
    }

    private IndependentVariable InputIn(int period) => IndependentVariable.Replace(_connection, period);

    /// <summary>Null if Newton's method does not converge.</summary>
    private double[]? FindInput(ProgressMonitor monitor)
    {
        using var run = GradientRun.Create(_plan, monitor);
        double[] input = new double[_periods.Length];
        double[] reached = new double[_wanted.Count];
        for (int iteration = 0; iteration < MaxIterations; iteration++)
        {
            run.Evaluate(input, reached);
            Vector<double> residual = _wanted - Vector<double>.Build.Dense(reached);
            if (residual.InfinityNorm() <= Tolerance * Math.Max(_wanted.InfinityNorm(), 1))
            {
                return input;
            }

            if (!double.IsFinite(residual.Sum()))
            {
                return null;
            }

            Matrix<double> jacobian = Matrix<double>.Build.DenseOfRowArrays(run.Jacobian());
            input = [.. Vector<double>.Build.Dense(input) + NewtonStep(jacobian, residual)];
        }

        return null;
    }

    private StudyResult Report(double[] input, ProgressMonitor monitor)
    {
        Model model = _plan.Model;
        StudyResult result = Simulation.Run(new Plan(model, _plan.Independents, KnownSlots()), input, monitor);
        List<ResultRow> found = RowsOf(input);
        ResultRow[] firstPeakAndLast = [found[0], found.MaxBy(row => row.Value)!, found[^1]];
        Chart chart = Chart.Of(found, _keys.Find, PathCharts.TitleOf(_keys.Find))!;
        return result with
        {
            Summary = $"Found the {_keys.Find} that gives the path of {_keys.Match}.",
            Rows = [.. found, .. result.Rows],
            Headline = [.. firstPeakAndLast.Distinct()],
            Charts = [chart, .. result.WithPathCharts(model).Charts],
        };
    }

    /// <summary>Past the path the input is unknown, and so is all that follows from it.</summary>
    private IEnumerable<int> KnownSlots()
    {
        int lastYear = _keys.Path.Values.Years.LastOrDefault(int.MaxValue);
        return from quantity in _plan.Model.Quantities
            where quantity != _connection.Source && quantity.Kind != QuantityKind.Scalar
            from period in _plan.Model.PeriodsOf(quantity)
            where quantity.Clock.Year(period) <= lastYear
            select quantity.Slot(period);
    }

    private List<ResultRow> RowsOf(double[] input)
    {
        UnitConversions conversions = _plan.Model.Conversions;
        double toUserUnit = conversions.Factor(
            _connection.Input.Unit,
            _keys.Unit,
            _keys.NodeOf("unit"),
            $"'{_keys.Find}'"
        );
        IEnumerable<int> years = _periods.Select(_connection.Reader.Clock.Year);
        return [.. years.Zip(input, (year, value) => new ResultRow(_keys.Find, _keys.Unit, year, toUserUnit * value))];
    }
}
