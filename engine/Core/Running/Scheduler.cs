using CouplingEngine.Core.Models;

namespace CouplingEngine.Core.Running;

/// <summary>Operations that need one another's results, and are repeated until those stand still.</summary>
/// <param name="tears">The slots that are read before they are written, each with the slot of a first guess or -1.</param>
internal sealed class Loop(Operation[] body, (int Slot, int Guess)[] tears)
    : Operation(
        body.Min(operation => operation.Year),
        [
            .. body.SelectMany(operation => operation.Reads)
                .Concat(tears.Select(tear => tear.Guess).Where(guess => guess >= 0))
                .Distinct(),
        ],
        [.. body.SelectMany(operation => operation.Writes)]
    )
{
    public Operation[] Body { get; } = body;

    public (int Slot, int Guess)[] Tears { get; } = tears;
}

/// <summary>
/// Orders operations so that each follows those it reads from, early years first. Cycles are found as strongly connected
/// components (Tarjan 1972) and become loops.
/// </summary>
internal sealed class Scheduler(Model model, HashSet<Operation> needed)
{
    private const int Placed = int.MaxValue;

    /// <summary>How many of a cycle's earliest operations are searched for the best guess. The time grows with their cube.</summary>
    private const int SearchedOperations = 100;

    private readonly Dictionary<Operation, int> _visits = new(needed.Count);
    private readonly List<Operation> _open = [],
        _order = new(needed.Count);

    public List<Operation> Order()
    {
        foreach (Operation operation in model.Operations.Where(needed.Contains))
        {
            Visit(operation);
        }

        return _order;
    }

    /// <returns>The earliest open operation that this one depends on, by its place in <see cref="_open"/>.</returns>
    private int Visit(Operation operation)
    {
        if (_visits.TryGetValue(operation, out int visit))
        {
            return visit;
        }

        System.Runtime.CompilerServices.RuntimeHelpers.EnsureSufficientExecutionStack();
        int own = _visits[operation] = _open.Count,
            earliest = Placed;
        _open.Add(operation);
        foreach (int slot in operation.Reads)
        {
            if (model.WriterOf(slot) is { } writer && needed.Contains(writer))
            {
                earliest = Math.Min(earliest, Visit(writer));
            }
        }

        if (earliest < own)
        {
            return earliest;
        }

        _order.Add(earliest == Placed ? operation : Close(_open[own..]));
        while (_open.Count > own)
        {
            _visits[_open[^1]] = Placed;
            _open.RemoveAt(_open.Count - 1);
        }

        return Placed;
    }

    /// <summary>Orders a cycle, each time taking the operation that has to guess the fewest values.</summary>
    private Loop Close(List<Operation> cycle)
    {
        HashSet<int> unwritten = [.. cycle.SelectMany(operation => operation.Writes)];
        List<Operation> body = [];
        SortedSet<int> tears = [];
        while (cycle.Count > 0)
        {
            // A module's own history cannot be guessed: a list of states, or the inside of a plain module, has no one value.
            Operation next = cycle.MinBy(operation =>
                (
                    operation.Reads.Any(slot => unwritten.Contains(slot) && IsOwnHistory(operation, slot)),
                    operation.Reads.Count(unwritten.Contains),
                    operation.Year
                )
            )!;
            next = BestToGuess(next, cycle, unwritten);
            tears.UnionWith(next.Reads.Where(unwritten.Contains));
            unwritten.ExceptWith(next.Writes);
            cycle.Remove(next);
            body.Add(next);
        }

        return new Loop([.. body], [.. tears.Select(slot => (slot, GuessFor(slot)))]);
    }

    /// <summary>
    /// Of the operations that guess as many values as <paramref name="first"/>, the one that lets most others follow without
    /// guessing. A module with a short step is then swept in order, and not with a guess for each of its periods.
    /// </summary>
    private Operation BestToGuess(Operation first, List<Operation> cycle, HashSet<int> unwritten)
    {
        int guesses = first.Reads.Count(unwritten.Contains);
        if (guesses == 0)
        {
            return first;
        }

        List<Operation> earliest =
        [
            .. cycle.OrderBy(operation => operation.Year).Take(SearchedOperations).Union([first]),
        ];
        int[] awaited = [.. earliest.SelectMany(operation => operation.Reads).Where(unwritten.Contains).Distinct()];

        // The sort is stable, so the first stays ahead of those that are only as good.
        return earliest
            .Where(operation => operation != first && operation.Reads.Count(unwritten.Contains) == guesses)
            .Prepend(first)
            .OrderByDescending(operation => CountFollowers(operation, earliest, awaited))
            .First(operation => operation == first || HasGoodGuesses(operation, unwritten));
    }

    private static int CountFollowers(Operation leader, List<Operation> operations, int[] awaited)
    {
        HashSet<int> missing = [.. awaited.Except(leader.Writes)];
        List<Operation> waiting = [.. operations.Where(operation => operation != leader)];
        while (waiting.Find(operation => !operation.Reads.Any(missing.Contains)) is { } ready)
        {
            missing.ExceptWith(ready.Writes);
            waiting.Remove(ready);
        }

        return operations.Count - 1 - waiting.Count;
    }

    private bool HasGoodGuesses(Operation reader, HashSet<int> unwritten) =>
        reader
            .Reads.Where(unwritten.Contains)
            .All(slot =>
                !IsOwnHistory(reader, slot) && IsOneNumber(model.Identify(slot)!.Value.Variable) && GuessFor(slot) >= 0
            );

    private static bool IsOneNumber(Variable variable) =>
        variable is not (StateList or Port { Kind: QuantityKind.Field });

    private bool IsOwnHistory(Operation operation, int slot) =>
        operation is ModuleCall reader
        && model.WriterOf(slot) is ModuleCall writer
        && writer.Component == reader.Component
        && writer.Period < reader.Period;

    /// <summary>The same variable in the latest period that is already computed.</summary>
    private int GuessFor(int slot)
    {
        Variable variable = model.Identify(slot)!.Value.Variable;
        if (!IsOneNumber(variable))
        {
            throw new InputException(
                $"The modules form a loop through '{variable.Name}' within one period, which only single numbers can. Let one module read the period before."
            );
        }

        for (int guess = slot - variable.Stride; guess >= variable.Slot && guess < slot; guess -= variable.Stride)
        {
            if (model.WriterOf(guess) is { } writer && _visits.GetValueOrDefault(writer) == Placed)
            {
                return guess;
            }
        }

        return -1;
    }
}
