using CouplingEngine.Core.Models;

namespace CouplingEngine.Core.Running;

/// <summary>Orders the operations of a cycle into a <see cref="Loop"/> that has to guess few values.</summary>
/// <param name="isScheduled">Whether an operation comes before the loop, so that it can supply a first guess.</param>
internal sealed class LoopBuilder(Model model, List<Operation> cycle, Func<Operation, bool> isScheduled)
{
    /// <summary>
    /// How many of the earliest operations are searched for the best one to guess for. The time grows with their cube.
    /// </summary>
    private const int SearchedOperations = 100;

    /// <summary>The slots that the remaining operations write. To read one of them now is to guess it.</summary>
    private readonly HashSet<int> _unwritten = [.. cycle.SelectMany(operation => operation.Writes)];

    /// <summary>
    /// For each operation that has no place in the loop yet, how many values it reads from each other such one.
    /// </summary>
    private readonly Dictionary<Operation, Dictionary<Operation, int>> _awaited = [];

    /// <summary>For each operation, the positions in the cycle of those that read from it.</summary>
    private readonly Dictionary<Operation, List<int>> _readers = cycle.ToDictionary(
        operation => operation,
        _ => new List<int>()
    );

    /// <summary>
    /// The operations that need no guess, the earliest first. With many labels, a loop has very many.
    /// </summary>
    private readonly PriorityQueue<Operation, (int Year, int Position)> _ready = new();

    private IEnumerable<Operation> Remaining => cycle.Where(_awaited.ContainsKey);

    public Loop Build()
    {
        FindDependencies();

        List<Operation> body = [];
        SortedSet<int> guessedSlots = [];
        while (_awaited.Count > 0)
        {
            Operation next = _ready.Count > 0 ? _ready.Dequeue() : ChooseWhatToGuessFor();
            guessedSlots.UnionWith(SlotsGuessedBy(next));
            MarkAsPlaced(next);
            body.Add(next);
        }

        Tear[] tears = [.. guessedSlots.Select(slot => new Tear(slot, FindGuessSlot(slot)))];
        return new Loop([.. body], tears);
    }

    private void FindDependencies()
    {
        foreach (var (position, operation) in cycle.Index())
        {
            _awaited[operation] = SlotsGuessedBy(operation).CountBy(slot => model.WriterOf(slot)!).ToDictionary();
            foreach (Operation source in _awaited[operation].Keys)
            {
                _readers[source].Add(position);
            }
        }
    }

    private void MarkAsPlaced(Operation operation)
    {
        _unwritten.ExceptWith(operation.Writes);
        _awaited.Remove(operation);
        foreach (int position in _readers[operation])
        {
            Operation reader = cycle[position];
            if (_awaited.TryGetValue(reader, out var sources) && sources.Remove(operation) && sources.Count == 0)
            {
                _ready.Enqueue(reader, (reader.Year, position));
            }
        }
    }

    /// <summary>
    /// Of the operations that guess the fewest values, the one that lets most others follow without guessing. A module
    /// with a short step then runs in order, and not with a guess for each of its periods.
    /// </summary>
    private Operation ChooseWhatToGuessFor()
    {
        // The keys are compared in turn, and false comes before true.
        Operation cheapest = Remaining.MinBy(operation =>
            (GuessesOwnHistory(operation), CountGuesses(operation), operation.Year)
        )!;
        return ChooseByFollowers(cheapest);
    }

    private Operation ChooseByFollowers(Operation cheapest)
    {
        IEnumerable<Operation> earliest = Remaining.OrderBy(operation => operation.Year).Take(SearchedOperations);
        List<Operation> searched = [.. earliest.Union([cheapest])];

        int guesses = CountGuesses(cheapest);
        var alternatives = searched.Where(operation => operation != cheapest && CountGuesses(operation) == guesses);

        // The sort is stable, so the cheapest stays ahead of those that are only as good.
        IEnumerable<Operation> bestFirst = alternatives
            .Prepend(cheapest)
            .OrderByDescending(operation => CountFollowers(operation, searched));
        return bestFirst.First(operation => operation == cheapest || HasGoodGuesses(operation));
    }

    /// <summary>How many operations can run without a guess once the leader has run.</summary>
    private int CountFollowers(Operation leader, List<Operation> operations)
    {
        HashSet<Operation> done = [leader];
        List<Operation> waiting = [.. operations.Where(operation => operation != leader)];
        while (waiting.Find(IsReady) is { } ready)
        {
            done.Add(ready);
            waiting.Remove(ready);
        }

        return done.Count - 1;

        bool IsReady(Operation operation) => _awaited[operation].Keys.All(done.Contains);
    }

    private IEnumerable<int> SlotsGuessedBy(Operation operation) => operation.Reads.Where(_unwritten.Contains);

    private int CountGuesses(Operation operation) => _awaited[operation].Values.Sum();

    /// <summary>
    /// A module's own history cannot be guessed: a list of states, or the inside of a plain module, has no one value.
    /// </summary>
    private bool GuessesOwnHistory(Operation operation) =>
        operation is ModuleCall reader && _awaited[operation].Keys.Any(source => IsEarlierCallOf(reader, source));

    private static bool IsEarlierCallOf(ModuleCall reader, Operation source) =>
        source is ModuleCall writer && writer.Component == reader.Component && writer.Period < reader.Period;

    /// <summary>Whether each value that an operation guesses is one number, known from an earlier period.</summary>
    private bool HasGoodGuesses(Operation operation) =>
        !GuessesOwnHistory(operation) && SlotsGuessedBy(operation).All(HasEarlierNumber);

    private bool HasEarlierNumber(int slot) =>
        IsSingleNumber(model.OwnerOf(slot).Variable) && FindGuessSlot(slot) != Tear.NoGuess;

    private static bool IsSingleNumber(Variable variable) =>
        variable is not (StateList or Port { Kind: QuantityKind.Field });

    /// <summary>The slot of the same variable in the latest period that is computed before the loop.</summary>
    private int FindGuessSlot(int slot)
    {
        Variable variable = model.OwnerOf(slot).Variable;
        if (!IsSingleNumber(variable))
        {
            throw new InputException(
                $"The modules form a loop through '{variable.Name}' within one period, which only single numbers can. "
                    + "Let one module read the period before."
            );
        }

        // One value serves all periods, so there is no earlier one.
        if (variable.Stride == 0)
        {
            return Tear.NoGuess;
        }

        for (int earlier = slot - variable.Stride; earlier >= variable.Slot; earlier -= variable.Stride)
        {
            Operation? writer = model.WriterOf(earlier);
            if (writer is not null && isScheduled(writer))
            {
                return earlier;
            }
        }

        return Tear.NoGuess;
    }
}
