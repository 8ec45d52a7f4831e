using CouplingEngine.Core.Config;

namespace CouplingEngine.Core.Data;

/// <summary>Narrows the series of a file by one label after another, and explains why none or several match.</summary>
internal sealed class SeriesFilter(DataFile file)
{
    private const int MaxValuesListed = 12;

    /// <summary>The series that match every label so far. There is at least one.</summary>
    public IReadOnlyList<DataSeries> Remaining { get; private set; } = file.Series;

    /// <summary>Whether a <see cref="SeriesChoice"/> names this label by a key of its own, not under where.</summary>
    public static bool HasOwnKey(string label) =>
        label is "sheet" or "model" or "scenario" or "region" or "case" or "variable";

    /// <summary>Keeps the exact matches, or failing those, the ones that differ only in case and spacing.</summary>
    public void Keep(string label, ConfigNode wanted)
    {
        string text = wanted.IsText ? wanted.Text : wanted.ToString();
        List<DataSeries> matches = [.. Remaining.Where(series => series.Label(label) == text)];
        if (matches.Count == 0)
        {
            string? normalized = Normalize(text);
            matches = [.. Remaining.Where(series => MatchesLoosely(series, label, normalized))];
        }

        if (matches.Count == 0)
        {
            throw wanted.Error(string.Join(' ', [ExplainNoMatch(label, text), .. file.Faults]));
        }

        Remaining = matches;
    }

    /// <summary>Says where several series remain, and which keys would tell them apart.</summary>
    public string ExplainAmbiguity()
    {
        string firstPlace = Remaining[0].Place;
        string secondPlace = Remaining[1].Place.Replace(file.Path + ", ", "");
        List<string> keys = DescribeDistinguishingKeys();
        string alternatives = string.Join(" or ", keys);
        string remedy =
            keys.Count > 0 ? $"Choose by {alternatives}." : "Nothing tells them apart. Rename one in the file.";
        return $"{Remaining.Count} series match, such as those at {firstPlace} and {secondPlace}. {remedy}";
    }

    /// <summary>A sentence on <c>by</c>, if the remaining series look like one for each place; else nothing.</summary>
    public string OfferReadingByLabel()
    {
        string[] columns = ColumnsThatTellApart();
        if (Array.Find(columns, column => column is "region" or "country") is { } dimension)
        {
            return $" To read a series for each {dimension}, add \"by\": \"{dimension}\".";
        }

        if (Array.Find(columns, column => !HasOwnKey(column) && column is not ("block" or "position")) is { } other)
        {
            return $" If they are regions, add \"by\": \"region\", \"label_column\": \"{other}\" to read them all.";
        }

        bool areLikeColumns = Remaining.All(series => series.IsColumn && series.Unit == Remaining[0].Unit);
        return areLikeColumns && AreToldApartBy("variable")
            ? " If the columns are regions, add \"by\": \"region\" to read them all."
            : "";
    }

    /// <summary>The columns of labels in which each remaining series has a text of its own.</summary>
    public string[] ColumnsThatTellApart() => [.. Remaining[0].Labels.Select(label => label.Key).Where(AreToldApartBy)];

    private bool AreToldApartBy(string label) =>
        Remaining.DistinctBy(series => series.Label(label)).Count() == Remaining.Count;

    private static bool MatchesLoosely(DataSeries series, string label, string? normalized)
    {
        if (Normalize(series.Label(label)) == normalized)
        {
            return true;
        }

        return label == "variable" && Normalize(series.FullName) == normalized;
    }

    /// <summary>Ignores case and spacing, also around the bars of a name such as <c>Emissions | CO2</c>.</summary>
    private static string? Normalize(string? label) =>
        label is null ? null : HeadingText.ToKey(label).Replace("_|", "|").Replace("|_", "|");

    private string ExplainNoMatch(string label, string text)
    {
        string[] offered = [.. Remaining.Select(series => series.Label(label)).OfType<string>()];
        if (offered.Length == 0)
        {
            return $"{file.Path} has no column of labels '{label}'. "
                + "Remove this key, or name the column under \"labels\".";
        }

        bool isFirstFilter = ReferenceEquals(Remaining, file.Series);
        string scope = isFirstFilter ? "" : " among the series that the keys before it leave";
        return $"{file.Path} has no {label} '{text}'{scope}. {Suggestion.For(text, offered)}";
    }

    /// <summary>Each key with its values, as in <c>'region' (World, Asia)</c>.</summary>
    private List<string> DescribeDistinguishingKeys()
    {
        DataSeries first = Remaining[0];
        List<string> labels =
        [
            .. Remaining.SelectMany(series => series.Labels).Select(label => label.Key).Distinct(),
            "variable",
        ];

        // Different variables tend to have different units, so the unit helps only where the variable is the same.
        if (Remaining.All(series => series.Variable == first.Variable))
        {
            labels.Add("unit");
        }

        List<string> descriptions = [];
        foreach (string label in labels)
        {
            List<string?> values = [.. Remaining.Select(series => series.Label(label)).Distinct()];
            if (values.Count > 1)
            {
                descriptions.Add($"'{ConfigKeyOf(label)}' ({MessageText.List(values, MaxValuesListed)})");
            }
        }

        return descriptions;
    }

    private string ConfigKeyOf(string label)
    {
        if (label == "variable" && Remaining[0].IsColumn)
        {
            return "column";
        }

        return HasOwnKey(label) ? label : $"where.{label}";
    }
}
