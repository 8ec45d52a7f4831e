using CouplingEngine.Core.Models;

namespace CouplingEngine.Core.Running;

/// <summary>A model's step as a map from its state in one year to that of a later one. The state is whatever later years read of earlier ones.</summary>
internal sealed class StateTransition
{
    private readonly Model _model;
    private readonly int[] _carried,
        _next;

    /// <param name="year">One of <see cref="YearsOf"/>.</param>
    public StateTransition(Model model, int year)
    {
        _model = model;
        int length = LengthOf(model);
        List<(int Slot, int Next, string Name)> carried = [.. Carried(year, length)];
        HashSet<int> later = [.. Carried(year + length, length).Select(value => value.Slot)];

        // A value that every year reads, such as that of a base year, has no successor. It is held, after the state.
        carried = [.. carried.OrderBy(value => !later.Contains(value.Next))];
        _carried = [.. carried.Select(value => value.Slot)];
        _next = [.. carried.Select(value => value.Next).Where(later.Contains)];
        Names = [.. carried.Take(_next.Length).Select(value => value.Name)];
        Plan = new Plan(model, _carried.Select(slot => new IndependentVariable(slot, VariableAction.Replace)), _next);
    }

    /// <summary>The parts of the state, as <c>module.variable</c>.</summary>
    public IReadOnlyList<string> Names { get; }

    public Plan Plan { get; }

    /// <summary>The years of the shortest step that all modules share.</summary>
    public static int LengthOf(Model model) =>
        model.Components.Aggregate(1, (length, module) =>
            length
            / (int)System.Numerics.BigInteger.GreatestCommonDivisor(length, module.Clock.Step)
            * module.Clock.Step
        );

    /// <summary>The years in which all modules begin a period, away from the first and last, which have rules of their own.</summary>
    public static int[] YearsOf(Model model)
    {
        int length = LengthOf(model);
        Clock clock = model.Components[0].Clock;
        return
        [
            .. clock
                .YearsOfPeriods()
                .Where(year =>
                    model.Components.All(module =>
                        module.Clock.PeriodOf(year) > 0 && year + 2 * length <= module.Clock.End
                    )
                ),
        ];
    }

    /// <summary>The derivatives of the later state (rows) by the earlier (columns), on the path that the model takes.</summary>
    public double[][] Jacobian(ProgressMonitor monitor)
    {
        using var path = new ForwardRun(new Plan(_model, [], _carried), monitor);
        path.Evaluate([]);
        using var step = GradientRun.For(Plan, monitor);
        step.Evaluate(path.Targets(), new double[_next.Length]);
        return Array.ConvertAll(step.Jacobian(), row => row[.._next.Length]);
    }

    private IEnumerable<(int Slot, int Next, string Name)> Carried(int year, int length) =>
        from slot in _model
            .Operations.Where(operation => operation.Year > year)
            .SelectMany(operation => operation.Reads)
            .Distinct()
            .Order()
        where _model.WriterOf(slot)?.Year <= year
        let place = _model.Identify(slot)!.Value
        where place.Variable.Stride > 0
        let width = (place.Variable as StateList)?.Length
        from i in Enumerable.Range(0, width ?? 1)
        select (
            slot + i,
            slot + i + place.Variable.Stride * length / place.Owner.Clock.Step,
            $"{place.Owner.Name}.{place.Variable.Name}{(width is null ? "" : $"[{i}]")}"
        );
}
