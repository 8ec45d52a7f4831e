using System.Text.RegularExpressions;
using CouplingEngine.Reports;
using CouplingEngine.Studies.Simulate;

namespace CouplingEngine.Engine.Tests.Reports;

public sealed class RegionPageTests : IDisposable
{
    private const string Regions = """
        'dimensions': {
          'region': { 'North': { 'country': ['CAN', 'RUS'] }, '<b>South': { 'country': ['BRA'] }, 'Moon': { } },
          'country': ['CAN', 'RUS', 'BRA']
        },
        'modules': { 'places': { 'use': 'test.places.region', 'population': 4, 'control_rate': 0.5 } },
        'cases': {
          'base': { },
          'deal': { 'modules.places.control_rate': { 'North': 0.75, '*': 0 } },
          'impatient': { 'modules.places.time_preference': 1 }
        }
        """;

    /// <summary>Presses the first region's button, and notes the lines of a chart before and after.</summary>
    private const string PickNorth = """
        <script>
        const isOfEmissions = card => card.querySelector("h3")?.textContent === "Emissions by region";
        const chart = [...document.querySelectorAll(".card")].find(isOfEmissions).querySelector(".plot");
        const lines = () => chart.data.map(line => `${line.name}=${line.y.at(-1)}`).join(" ");
        const before = lines();
        document.querySelectorAll(".picker button")[1].click();
        document.querySelector("main").append(`before: ${before}; after: ${lines()}.`);
        </script>
        """;

    private readonly TemporaryFolder _scratch = new();

    private string ReportPath => _scratch.PathOf("out", Report.FileName);

    public void Dispose() => _scratch.Dispose();

    [SkippableFact]
    public async Task Regions_are_mapped_picked_and_compared()
    {
        RunRecord run = await Places.RunAsync(_scratch, Regions);
        ResultRow[] gains = [new("gain[North]", "USD", null, 7), new("gain[<b>South]", "USD", null, -3)];
        run.Cases[0].Result.Charts.Add(RegionCharts.Map(run.Cases[0].Model!, "Gain", gains)!);
        run.Cases[0].Result.Charts.Add(RegionCharts.Bars("Gain", gains));
        new RunFolder(_scratch.PathOf("out")).Write(run);
        File.AppendAllText(ReportPath, PickNorth);

        string page = await PageTests.DrawnAsync(_scratch.PathOf("out"));

        Assert.All(
            [
                "<title>Canada (North): 2 GtC/yr</title>",
                "<title>Brazil (&lt;b&gt;South): −3 USD</title>",
                "<title>India: no value</title>",
                "Not on the map: Moon.",
                "It is higher for 2 and lower for 1; the sum is 3.",
                "<title>Russian Federation (North): −1</title>",
                "aria-label=\"Compared case\"><option>deal</option></select>",
                "before: North=2 &amp;#60;b&amp;#62;South=2 Moon=2; after: base=2 deal=1 impatient=2.",
            ],
            part => Assert.Contains(part, page)
        );
        Assert.Equal(2, Regex.Count(page, "<h3>Gain \\(base\\)</h3>"));
        Assert.DoesNotMatch(@"<b>|\[North\]", page);
    }

    [Theory]
    [InlineData("'DEU', 'NAM', 'TUV'", true)]
    [InlineData("'EUR', 'NAM', 'USA'", false)]
    public async Task Only_codes_of_countries_get_a_map_and_its_outlines(string labels, bool hasMap)
    {
        string modules = "'modules': { 'places': { 'use': 'test.places.region', 'control_rate': 0 } }";

        RunRecord run = await Places.RunAsync(_scratch, $"'dimensions': {{ 'region': [{labels}] }}, {modules}");

        CaseResult only = run.Cases[0];
        Assert.Equal(
            ["Emissions", "Emissions by region", "Control rate by region", "Harvest"],
            only.Result.Charts.Select(chart => chart.Title)
        );
        Assert.Equal(hasMap, RegionCharts.Map(only.Model!, "", [new("gain[NAM]", "1", null, 1)]) is not null);
        Assert.Equal(hasMap, File.ReadAllText(ReportPath).Contains("NAM\tNamibia"));
    }

    [Fact]
    public void Many_paths_by_label_keep_their_ends_and_the_round_years()
    {
        int[] years = [.. Enumerable.Range(2021, 281)];
        double[] values = Array.ConvertAll(years, year => (double)year);
        var paths = new LabeledValues(LabelView.Paths, "", new string[184], years, [.. Enumerable.Repeat(values, 184)]);
        var chart = new Chart("") { ByLabel = paths };

        LabeledValues thinned = new ChartThinning(Enumerable.Repeat(chart, 30)).Apply(chart).ByLabel!;

        Assert.Equal([2021, .. years.Where(year => year % 5 == 0), 2301], thinned.Years);
        Assert.Equal(thinned.Years.Select(year => (double)year), thinned.Values[^1]);
    }
}
