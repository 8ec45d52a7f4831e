namespace CouplingEngine.Core.Models;

/// <summary>Builds the transfers that fill an input from a source on another clock or in another unit.</summary>
/// <param name="factor">Converts from the source's unit to the input's.</param>
internal sealed class TransferBuilder(Component reader, Input input, Quantity source, double factor)
{
    /// <exception cref="InputException">The source has no value for that period of the reader.</exception>
    public Transfer Build(int period)
    {
        int year = reader.Clock.Year(period);
        if (source.Prescribed is { } prescribed)
        {
            CheckThatPrescribedValuesCover(year, prescribed);
        }
        else if (source.Owner!.Formula is not null)
        {
            CheckThatFormulaCovers(new Connection(reader, input, source, factor), [period]);
        }
        else if (input.Kind != QuantityKind.Scalar)
        {
            CheckThatSourceClockCovers(year);
        }

        List<(int Period, double Weight)> terms = input.Kind switch
        {
            _ when input.Kind == QuantityKind.Scalar || source.Kind == QuantityKind.Scalar => [(Period: 0, Weight: 1)],
            QuantityKind.Flow => Resampling.Flow(source.Clock, year, reader.Clock.Step),
            _ => Resampling.Stock(source.Clock, year),
        };
        int[] sourceSlots = [.. terms.Select(term => source.Slot(term.Period))];
        double[] weights = [.. terms.Select(term => term.Weight * factor)];
        bool isField = input.Kind == QuantityKind.Field;
        return new Transfer(year, sourceSlots, weights, input.SlotOfPeriod(period), isField);
    }

    /// <summary>A formula may lack years within its clock, and can say which of its operands is the cause.</summary>
    public static void CheckThatFormulaCovers(Connection connection, IEnumerable<int> periodsRead)
    {
        var (reader, input, source, _) = connection;
        if (source?.Owner?.Formula is not { } formula)
        {
            return;
        }

        int yearsOfValue = input.Kind == QuantityKind.Flow ? reader.Clock.Step : 1;
        int heldYears = Math.Max(source.Clock.Step, reader.Clock.Step);
        foreach (int year in periodsRead.Select(reader.Clock.Year))
        {
            if (formula.FindGap(source, year, yearsOfValue, heldYears) is { } gap)
            {
                throw source.Owner.Choice.Use.Error($"'{reader.Name}' needs '{source.Name}' in {year}, but {gap}");
            }
        }
    }

    private void CheckThatPrescribedValuesCover(int year, PrescribedInput prescribed)
    {
        // A flow is averaged over the whole period.
        int lastYearNeeded = input.Kind == QuantityKind.Flow ? year + reader.Clock.Step - 1 : year;
        if (prescribed.Covers(year) && prescribed.Covers(lastYearNeeded))
        {
            return;
        }

        int missingYear = prescribed.Covers(year) ? lastYearNeeded : year;
        throw prescribed.Error(
            "values",
            $"'{source.Name}' has values from {prescribed.FirstYear} to {prescribed.LastYear}, "
                + $"but '{reader.Name}' needs {missingYear}. "
                + "Add that year, change \"time\", or set \"extrapolate\": \"hold\"."
                + (missingYear < prescribed.FirstYear ? JoinAHistory(prescribed.FirstYear.Value) : "")
        );
    }

    private static string JoinAHistory(int firstYear) =>
        $" If the earlier years differ, join a history to it with a formula: if(year < {firstYear}, history, own).";

    private void CheckThatSourceClockCovers(int year)
    {
        // The source holds its last value for one step of either clock, whichever is longer.
        int firstYearBeyond = source.Clock.End + Math.Max(source.Clock.Step, reader.Clock.Step);
        if (year >= source.Clock.Start && year < firstYearBeyond)
        {
            return;
        }

        Component writer = source.Owner!;
        string key = year < source.Clock.Start ? "start" : "end";
        string message =
            $"'{reader.Name}' needs '{input.Name}' in {year}, "
            + $"but '{writer.Name}' runs from {source.Clock.Start} to {source.Clock.End}. "
            + $"Set {reader.Choice.PathOf(key)} or {writer.Choice.PathOf(key)} so that they agree.";
        throw reader.Choice.ErrorLocationOf(key).Error(message);
    }
}
