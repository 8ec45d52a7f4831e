namespace CouplingEngine.Studies.Calibrate;

/// <summary>The data for one quantity, in the model's unit and in those of its periods that the data has.</summary>
/// <param name="Name">What the config calls the quantity.</param>
internal sealed record Observation(string Name, Quantity Quantity, int[] Periods, double[] Values)
{
    public IEnumerable<int> Years => Periods.Select(Quantity.Clock.Year);

    public IEnumerable<int> Slots => Periods.Select(Quantity.Slot);

    /// <summary>The name of a result about it, such as <c>capital_rmse[EU]</c>.</summary>
    public string NameWith(string suffix) => IndexedName.WithSuffix(Name, $"_{suffix}");
}
