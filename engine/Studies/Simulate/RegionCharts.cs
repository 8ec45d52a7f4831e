namespace CouplingEngine.Studies.Simulate;

/// <summary>Charts of one quantity by region, or by any other dimension, from rows such as <c>gain[EU]</c>.</summary>
internal static class RegionCharts
{
    /// <summary>A world map of one row for each label; null where the labels stand for no countries.</summary>
    public static Chart? Map(Model model, string title, IEnumerable<ResultRow> rows)
    {
        ResultRow[] all = [.. rows];
        var names = new ResultNames(model, all);
        string? dimension = all.Select(row => names[row.Variable].Dimension).FirstOrDefault(found => found is not null);
        if (dimension is null)
        {
            return null;
        }

        ResultRow[] labeled = Array.FindAll(all, row => names[row.Variable].Dimension == dimension);
        Chart map = Of(LabelView.Map, model, title, labeled, names);
        return map.ByLabel!.Countries.Length > 0 ? map : null;
    }

    /// <summary>A bar for each row, from the largest gain to the largest loss.</summary>
    public static Chart Bars(string title, IEnumerable<ResultRow> rows)
    {
        ResultRow[] all = [.. rows];
        string[] labels = Array.ConvertAll(all, row => IndexedName.Parse(row.Variable).Label ?? row.Variable);
        double[][] values = Array.ConvertAll(all, row => new[] { row.Value });
        return new Chart(title)
        {
            Y = new Axis("", all.FirstOrDefault()?.Unit ?? ""),
            ByLabel = new LabeledValues(LabelView.Bars, Dimension: "", labels, Years: [], values),
        };
    }

    /// <param name="rows">At least one, and all on one dimension.</param>
    public static Chart Of(LabelView view, Model model, string title, ResultRow[] rows, ResultNames names)
    {
        string dimension = names[rows[0].Variable].Dimension!;
        IGrouping<string, ResultRow>[] byLabel = [.. rows.GroupBy(row => names[row.Variable].Label!)];
        string[] labels = Array.ConvertAll(byLabel, ofLabel => ofLabel.Key);
        int[] years = view == LabelView.Paths ? [.. rows.Select(row => row.Year!.Value).Distinct().Order()] : [];
        double[][] values = Array.ConvertAll(byLabel, ofLabel => ValuesOf(ofLabel, years));
        return new Chart(title)
        {
            Y = new Axis("", rows[0].Unit),
            ByLabel = new LabeledValues(view, dimension, labels, years, values)
            {
                Countries = Geography.CountriesOf(model.Dimensions, dimension, labels),
            },
        };
    }

    private static double[] ValuesOf(IEnumerable<ResultRow> rows, int[] years)
    {
        if (years.Length == 0)
        {
            return [rows.Last().Value];
        }

        double[] values = [.. years.Select(_ => double.NaN)];
        foreach (ResultRow row in rows)
        {
            values[Array.BinarySearch(years, row.Year!.Value)] = row.Value;
        }

        return values;
    }
}
