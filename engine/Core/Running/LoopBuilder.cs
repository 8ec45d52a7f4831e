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

    /// <summary>The operations that have no place in the loop yet.</summary>
    private readonly List<Operation> _remaining = [.. cycle];

    /// <summary>The slots that the remaining operations write. To read one of them now is to guess it.</summary>
    private readonly HashSet<int> _unwritten = [.. cycle.SelectMany(operation => operation.Writes)];

    public Loop Build()
    {
        List<Operation> body = [];
        SortedSet<int> guessedSlots = [];
        while (_remaining.Count > 0)
        {
            Operation next = ChooseNext();
            guessedSlots.UnionWith(SlotsGuessedBy(next));
            _unwritten.ExceptWith(next.Writes);
            _remaining.Remove(next);
            body.Add(next);
        }

        Tear[] tears = [.. guessedSlots.Select(slot => new Tear(slot, FindGuessSlot(slot)))];
        return new Loop([.. body], tears);
    }

    /// <summary>
    /// Of the operations that guess the fewest values, the one that lets most others follow without guessing. A module
    /// with a short step then runs in order, and not with a guess for each of its periods.
    /// </summary>
    private Operation ChooseNext()
    {
        // The keys are compared in turn, and false comes before true.
        Operation cheapest = _remaining.MinBy(operation =>
            (GuessesOwnHistory(operation), CountGuesses(operation), operation.Year)
        )!;
        return CountGuesses(cheapest) == 0 ? cheapest : ChooseByFollowers(cheapest);
    }

    private Operation ChooseByFollowers(Operation cheapest)
    {
        IEnumerable<Operation> earliest = _remaining.OrderBy(operation => operation.Year).Take(SearchedOperations);
        List<Operation> searched = [.. earliest.Union([cheapest])];
        int[] awaitedSlots = [.. searched.SelectMany(SlotsGuessedBy).Distinct()];

        int guesses = CountGuesses(cheapest);
        var alternatives = searched.Where(operation => operation != cheapest && CountGuesses(operation) == guesses);

        // The sort is stable, so the cheapest stays ahead of those that are only as good.
        IEnumerable<Operation> bestFirst = alternatives
            .Prepend(cheapest)
            .OrderByDescending(operation => CountFollowers(operation, searched, awaitedSlots));
        return bestFirst.First(operation => operation == cheapest || HasGoodGuesses(operation));
    }

    /// <summary>How many operations can run without a guess once the leader has run.</summary>
    private static int CountFollowers(Operation leader, List<Operation> operations, int[] awaitedSlots)
    {
        HashSet<int> missingSlots = [.. awaitedSlots.Except(leader.Writes)];
        List<Operation> waiting = [.. operations.Where(operation => operation != leader)];

        int followers = 0;
        while (waiting.Find(IsReady) is { } ready)
        {
            missingSlots.ExceptWith(ready.Writes);
            waiting.Remove(ready);
            followers++;
        }

        return followers;

        bool IsReady(Operation operation) => !operation.Reads.Any(missingSlots.Contains);
    }

    private IEnumerable<int> SlotsGuessedBy(Operation operation) => operation.Reads.Where(_unwritten.Contains);

    private int CountGuesses(Operation operation) => operation.Reads.Count(_unwritten.Contains);

    /// <summary>
    /// A module's own history cannot be guessed: a list of states, or the inside of a plain module, has no one value.
    /// </summary>
    private bool GuessesOwnHistory(Operation operation) =>
        operation.Reads.Any(slot => _unwritten.Contains(slot) && IsOwnHistory(operation, slot));

    private bool IsOwnHistory(Operation operation, int slot)
    {
        if (operation is not ModuleCall reader)
        {
            return false;
        }

        if (model.WriterOf(slot) is not ModuleCall writer)
        {
            return false;
        }

        return writer.Component == reader.Component && writer.Period < reader.Period;
    }

    /// <summary>Whether each value that an operation guesses is one number, known from an earlier period.</summary>
    private bool HasGoodGuesses(Operation operation) =>
        SlotsGuessedBy(operation).All(slot => !IsOwnHistory(operation, slot) && HasEarlierNumber(slot));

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
