namespace CouplingEngine.Testing;

/// <summary>
/// Holds a generic module's exact derivatives of one output, summed over its periods, against finite differences.
/// The elements of an indexed output are tried together, in one weighted sum, and one by one only where that fails.
/// </summary>
internal sealed class GradientCheck
{
    private const double SlopeTolerance = 1e-4;

    /// <summary>The share of an output's size that rounding may change.</summary>
    private const double Rounding = 1e-13;

    /// <summary>The scale of a number whose value is zero.</summary>
    private const double FallbackScale = 1e-2;

    /// <summary>As shares of a number's scale. No one step suits both a sharp curve and a large offset.</summary>
    private static readonly double[] RelativeSteps = [1e-5, 1e-3, 1e-7];

    private readonly TestModel _model;
    private readonly ForwardRun _run;
    private readonly Quantity[] _elements;

    /// <summary>The weight of each slot in the sum. Elements differ, so that their errors do not cancel.</summary>
    private readonly Dictionary<int, double> _weights = [];

    private readonly double[] _usual;
    private readonly double _usualSum;

    /// <summary>The sum of the output's magnitudes.</summary>
    private readonly double _size;

    private GradientCheck(TestModel model, ForwardRun run, Quantity[] elements)
    {
        _model = model;
        _run = run;
        _elements = elements;
        foreach (var (position, element) in elements.Index())
        {
            foreach (int slot in model.Plan.Model.SlotsOf(element))
            {
                _weights[slot] = 1 + (double)position / elements.Length;
            }
        }

        _usual = model.ValuesOf(TestModel.UsualVariant);
        _usualSum = SumAt(_usual);
        _size = _weights.Keys.Sum(slot => Math.Abs(run[slot]));
    }

    /// <summary>What is wrong and what to change; null if nothing is.</summary>
    public static string? FindProblem(TestModel model)
    {
        using var exact = GradientRun.Create(model.Plan, model.Monitor);
        using ForwardRun run = model.NewRun();

        // Totals are the engine's work, and not the module's.
        var families = model.Outputs.Where(output => output.Parts.Count == 0).GroupBy(output => output.BaseName);
        var everyNumber = Enumerable.Range(0, model.VariedNumbers.Length);
        var problems = families.Select(family =>
            new GradientCheck(model, run, [.. family]).Compare(exact, everyNumber)
        );
        return problems.FirstOrDefault(problem => problem is not null);
    }

    private string? Compare(GradientRun exact, IEnumerable<int> numbers)
    {
        double[] weights = [.. _model.Plan.Targets.Select(slot => _weights.GetValueOrDefault(slot))];
        double[] gradient = new double[_usual.Length];
        exact.Evaluate(_usual, []);
        exact.Gradient(weights, gradient);

        foreach (int index in numbers)
        {
            VariedNumber number = _model.VariedNumbers[index];
            bool isParameterOrInput = number.Independent.Action == VariableAction.Replace;
            double scale = number.Scale > 0 ? number.Scale : FallbackScale;
            if (!isParameterOrInput || RelativeSteps.Any(share => Agrees(gradient[index], index, share * scale)))
            {
                continue;
            }

            if (_elements.Length == 1)
            {
                return Describe(number, gradient[index], Slope(index, RelativeSteps[0] * scale));
            }

            var eachAlone = _elements.Select(element => new GradientCheck(_model, _run, [element]));
            if (
                eachAlone.Select(check => check.Compare(exact, [index])).OfType<string>().FirstOrDefault() is
                { } problem
            )
            {
                return problem;
            }
        }

        return null;
    }

    /// <summary>
    /// At a kink, any slope between those of the two sides is right. A side outside the module's domain does not count.
    /// </summary>
    private bool Agrees(double derivative, int index, double step)
    {
        double left = Slope(index, -step);
        double right = Slope(index, step);
        double lowest = double.MinNumber(left, right);
        double highest = double.MaxNumber(left, right);
        if (double.IsNaN(lowest))
        {
            return true;
        }

        double allowed = SlopeTolerance * Math.Abs(derivative) + Rounding * _size / step;
        return double.IsFinite(derivative) && derivative >= lowest - allowed && derivative <= highest + allowed;
    }

    private double Slope(int index, double step)
    {
        double[] moved = [.. _usual];
        moved[index] += step;
        return (SumAt(moved) - _usualSum) / step;
    }

    private double SumAt(double[] values)
    {
        _run.EvaluateUnchecked(values);
        return _weights.Sum(weight => weight.Value * _run[weight.Key]);
    }

    private string Describe(VariedNumber number, double derivative, double slope)
    {
        string remedy = double.IsFinite(derivative)
            ? "Compute it with T throughout: a double from T.Magnitude carries no derivative."
            : "Keep the arguments of T.Sqrt, T.Log and T.Pow away from zero, also in a branch that T.Select drops.";
        return $"The derivative of '{_elements[0].Name}' by {number.Name} is {derivative:G6}, "
            + $"but finite differences give {slope:G6}. {remedy}";
    }
}
