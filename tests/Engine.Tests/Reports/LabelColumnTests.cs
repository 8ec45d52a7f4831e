using System.Text;
using CouplingEngine.Reports;

namespace CouplingEngine.Engine.Tests.Reports;

public sealed class LabelColumnTests : IDisposable
{
    /// <summary>China is a country and a region. The cases differ in their dimensions.</summary>
    private const string Config = """
        'modules': { 'places': { 'use': 'test.places.country', 'control_rate': 0 } },
        'outputs': { 'peak [all]': { 'of': 'emissions_total', 'take': 'max' } },
        'cases': {
          'places': {
            'dimensions': { 'region': { 'China': { 'country': ['China', 'Macao'] } }, 'country': ['China', 'Macao'] }
          },
          'sectors': { 'dimensions': { 'sector': ['Steel, iron'] }, 'modules.places.use': 'test.places.sector',
            'modules.places.control_rate': 0 }
        }
        """;

    private readonly TemporaryFolder _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public async Task Each_dimension_has_a_column_and_each_place_is_a_region_of_the_iamc_table()
    {
        await Places.RunAsync(_scratch, Config);

        string[] results = File.ReadAllLines(_scratch.PathOf("out", "results.csv"));
        Assert.Equal("case,variable,unit,year,value,country,region,sector", results[0]);
        Assert.All(
            [
                "places,emissions_total,GtC/yr,2100,1,China,,",
                "places,emissions_total,GtC/yr,2100,2,,China,",
                "places,emissions_total,GtC/yr,2100,2,,,",
                "places,harvest,1,,1,Macao,,",
                "places,peak [all],GtC/yr,,2,,,",
                "sectors,harvest,1,,1,,,\"Steel, iron\"",
            ],
            row => Assert.Contains(row, results)
        );

        string[] iamc = File.ReadAllLines(_scratch.PathOf("out", "iamc.csv"));
        Assert.All(
            [
                "places,Macao,emissions_total,GtC/yr,1,1",
                "places,country|China,emissions_total,GtC/yr,1,1",
                "places,China,emissions_total,GtC/yr,2,2",
                "places,World,emissions_total,GtC/yr,2,2",
                "sectors,World,\"emissions_total|Steel, iron\",GtC/yr,1,1",
            ],
            row => Assert.Contains($"CouplingEngine,{row}", iamc)
        );
        Assert.Single(iamc, row => row.Contains("places,Macao,Emissions|CO2,Mt CO2/yr,366"));

        byte[] report = File.ReadAllBytes(_scratch.PathOf("out", Report.FileName));
        Assert.True(report.SequenceEqual(File.ReadAllBytes(Report.Rebuild([_scratch.PathOf("out")], _scratch.Folder))));
    }

    [Theory]
    [InlineData("gain[Macao]", "country", "Macao")]
    [InlineData("gain[region:China]", "region", "China")]
    [InlineData("gain[Peru]", null, null)]
    public void A_name_that_only_a_study_gives_is_placed_by_its_label(string variable, string? dimension, string? label)
    {
        Model model = Experiment.Load(Places.WriteConfig(_scratch, Config), catalog: TestEngine.Catalog).Cases[0].Model;

        var names = new ResultNames(model, [new ResultRow(variable, "1", null, 0)]);

        Assert.Equal(new ResultName(label is null ? variable : "gain", dimension, label), names[variable]);
    }

    [Fact]
    public void Long_paths_by_label_leave_room_in_the_page_for_the_last_case()
    {
        const string Header = "case,variable,unit,year,value,region\n";
        const string Last = "\"b,\nc\",short,1,2000,1,EU\n\"b,\nc\",long,1,2000,1,\n\"b,\nc\",long,1,,1,EU";
        string paths = string.Concat(Enumerable.Repeat("a,long,1,2000,1,EU\n", ResultsExcerpt.MaxValues));

        var excerpt = ResultsExcerpt.Of(new MemoryStream(Encoding.UTF8.GetBytes(Header + paths + Last)));

        Assert.True(excerpt.IsAbridged);
        Assert.Equal(Header + Last, Encoding.UTF8.GetString(excerpt.Bytes));
    }
}
