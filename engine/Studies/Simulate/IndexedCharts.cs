using System.Security.Cryptography;
using System.Text;
using CouplingEngine.Core.Dimensions;

namespace CouplingEngine.Studies.Simulate;

/// <summary>The charts of a run's indexed quantities: one for each, however many labels it has.</summary>
internal sealed class IndexedCharts(Model model, ResultNames names, IEnumerable<ResultRow> rows)
{
    private static readonly string[] Usual =
    [
        SharedQuantities.LossShare,
        SharedQuantities.CarbonPrice,
        SharedQuantities.RegionalSocialCost,
        SharedQuantities.Consumption,
    ];

    /// <summary>These look much alike, so only the first that a model has by label is drawn.</summary>
    private static readonly string[] Emissions = [SharedQuantities.TotalEmissions, "emissions_industrial", "emissions"];

    /// <summary>The keys by which an economy turns consumption into welfare.</summary>
    private static readonly string[] Preferences = ["time_preference", "inequality_aversion"];

    private readonly ResultRow[][] _quantities =
    [
        .. rows.Where(row => row.Subcase is null && names[row.Variable].Label is not null)
            .GroupBy(row => (names[row.Variable].Variable, names[row.Variable].Dimension, IsPath: row.Year is not null))
            .Select(quantity => quantity.ToArray()),
    ];

    /// <summary>The usual quantities and then the preferred, and others if those are fewer than wanted.</summary>
    /// <param name="preferred">Names with their labels.</param>
    public IEnumerable<Chart> Paths(IEnumerable<string> preferred, int fewest)
    {
        ResultRow[][] paths = Array.FindAll(_quantities, quantity => quantity[0].Year is not null);
        IEnumerable<ResultRow[]> PathsNamed(string name) => paths.Where(path => PathCharts.IsLabelOf(name, NameOf(path)));

        IEnumerable<string> emissions = Emissions.Where(name => PathsNamed(name).Any()).Take(1);
        string[] wanted = [.. Usual, .. emissions, .. preferred.Select(name => names[name].Variable)];
        ResultRow[][] chosen = [.. wanted.Distinct().SelectMany(PathsNamed).Distinct()];
        return chosen.Union(paths).Take(Math.Max(chosen.Length, fewest)).Select(PathChart);
    }

    /// <summary>The scalars that add up, such as each region's welfare, for the report to compare between cases.</summary>
    public IEnumerable<Chart> Gains()
    {
        foreach (ResultRow[] scalar in _quantities.Where(quantity => quantity[0].Year is null))
        {
            if (model.FindByLabel(scalar[0].Variable) is { Element.AddsUp: true, Owner: { } owner })
            {
                string name = NameOf(scalar);
                Chart chart = RegionCharts.Of(LabelView.Gains, model, Chart.TitleOf(name), scalar, names);
                yield return chart with { ByLabel = chart.ByLabel! with { Yardstick = YardstickOf(name, owner) } };
            }
        }
    }

    private static string Digest(string text) =>
        Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(text)).AsSpan(0, 8));

    private string NameOf(ResultRow[] quantity) => names[quantity[0].Variable].Variable;

    private Chart PathChart(ResultRow[] path)
    {
        string title = $"{PathCharts.TitleOf(NameOf(path))} by {names[path[0].Variable].Dimension}";
        return RegionCharts.Of(LabelView.Paths, model, title.Replace('_', ' '), path, names);
    }

    private Yardstick YardstickOf(string variable, Component owner)
    {
        string[] paths = Array.ConvertAll(Preferences, key => $"{owner.Name}.{key}");
        IEnumerable<double> preferences = ParameterRef
            .All(model)
            .Where(parameter => paths.Contains(IndexedName.Parse(parameter.Path).Name))
            .Select(parameter => parameter.Value);
        string definition = $"{owner.Choice.Entry.Name} {owner.Clock} {string.Join(' ', preferences)}";

        // Controls are the policy, which is what cases are meant to differ in.
        var keys = owner
            .Choice.Values.Members.Where(member => member.Key != "preset")
            .Where(member => owner.FindConfigurable(member.Key) is not Control)
            .ToDictionary(member => $"{owner.Name}.{member.Key}", member => Digest(member.Value.ToString()));
        keys[DimensionTable.Key] = Digest(string.Concat(model.Dimensions.OfConfig.Select(table => table.Source)));
        return new Yardstick(variable, Digest(definition), keys);
    }
}
