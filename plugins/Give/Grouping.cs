namespace CouplingEngine.Plugins.Give;

/// <summary>The region of each country, from the column of <c>country</c> that is named for the regions.</summary>
internal sealed class Grouping(Dimension regions) : Part
{
    private readonly Indexed<Setting<string>> _regionOf = new(
        Dimension.Country,
        new Setting<string>(regions.Name, "The region whose coefficients the country takes.")
    );

    /// <summary>For each region, the positions of its countries. A region may have none.</summary>
    public int[][] Members { get; private set; } = [];

    public void Configure(IReadOnlyList<string> regionLabels)
    {
        int[] countries = [.. Enumerable.Range(0, _regionOf.Count)];
        foreach (int country in countries)
        {
            string region = _regionOf[country].Value;
            if (!regionLabels.Contains(region))
            {
                throw new SettingException(
                    _regionOf.Name,
                    $"{_regionOf.Labels[country]} is put in '{region}', which is no {regions.Name}. "
                        + $"Choose one of {string.Join(", ", regionLabels)}."
                );
            }
        }

        ILookup<string, int> countriesOf = countries.ToLookup(country => _regionOf[country].Value);
        Members = [.. regionLabels.Select(region => countriesOf[region].ToArray())];
    }
}
