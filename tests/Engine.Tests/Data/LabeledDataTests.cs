using System.Text.Json;
using CouplingEngine.Core.Data;
using CouplingEngine.Engine.Tests.Reports;
using Json.Schema;

namespace CouplingEngine.Engine.Tests.Data;

public sealed class LabeledDataTests : IDisposable
{
    private const string Paths = "{'NA':{'2000':1,'2100':2},'Mt':{'2000':3,'2100':4}}";

    private readonly TemporaryFolder _scratch = new();
    private readonly WarningLog _warnings = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("year,NA,Mt\n2000,1,3\n2100,2,4", "")]
    [InlineData("case,year,value,region\nc,2000,1,NA\nc,2100,2,NA\nc,2000,3,Mt\nc,2100,4,Mt\nc,2000,4,", "")]
    [InlineData("region,2000,2100\nNA,1,2\nMt,3,4", "")]
    [InlineData("name,2000,2100\nNA,1,2\nMt,3,4", "")]
    [InlineData(
        "year,ISO 2,people,cows\n2000,NA,1,9\n2100,NA,2,9\n2000,Mt,3,9\n2100,Mt,4,9",
        "'label_column': 'ISO 2', 'column': 'people'"
    )]
    public void Every_layout_gives_the_same_paths(string file, string keys)
    {
        Assert.Equal($"{{'by':'region','values':{Paths}}}", Inline(file, $"'by': 'region', {keys}"));
        Assert.Empty(_warnings.ToArray());
    }

    [Fact]
    public void Each_label_is_converted_from_its_own_unit_and_has_its_own_terms()
    {
        const string Iamc = """
            Model,Scenario,Region,Variable,Unit,2000,2100
            M,s,NA,All,GtC/yr,2,3
            M,s,Mt,All,MtC/yr,5000,6000
            M,s,NA,Land,GtC/yr,1,1
            M,s,Mt,Land,GtC/yr,2,2
            """;

        string inlined = Inline(Iamc, "'by': 'zone', 'label_column': 'region', 'variable': 'All', 'minus': ['Land']");

        Assert.Equal($"{{'by':'zone','unit':'GtC/yr','values':{Paths}}}", inlined);
    }

    [Theory]
    [InlineData("cows,Region,Share\n9,NA,0.5\n9,Mt,2", "", "")]
    [InlineData("code,share\nNA,0.5\nMt,2\nEU,", "", "")]
    [InlineData("region,Share (MtC)\nNA,500\nMt,2000", "'unit': 'GtC'", "'unit':'GtC',")]
    [InlineData("region,share,unit\nNA,0.5,GtC\nMt,2000,MtC", "", "'unit':'GtC',")]
    [InlineData("region,kind,share\nNA,a,0.5\nNA,b,9\nMt,a,2", "'where': { 'kind': 'a' }", "")]
    public void A_table_without_years_gives_one_column(string file, string keys, string unit)
    {
        string inlined = Inline(file, $"'by': 'region', 'column': 'share', {keys}");

        Assert.Equal($"{{'by':'region',{unit}'values':{{'NA':0.5,'Mt':2}}}}", inlined);
    }

    [Theory]
    [InlineData("region,year,value\nA,2000,1\nB,2000,2", "", "add \"by\": \"region\".")]
    [InlineData("iso3,year,value\nA,2000,1\nB,2000,2", "", "\"label_column\": \"iso3\"")]
    [InlineData("year,A,B\n2000,1,2", "", "If the columns are regions, add \"by\"")]
    [InlineData("iso3,year,value\nA,2000,1\nB,2000,2", "'by': 'region'", "as in \"label_column\": \"iso3\"")]
    [InlineData("iso3,year,value\nA,2000,1", "'by': 'region', 'label_column': 'iso'", "Did you mean 'iso3'")]
    [InlineData("iso3,year,value\nA,2000,1", "'label_column': 'iso3'", "needs the dimension")]
    [InlineData("region,year,a,b\nA,2000,1,2", "'by': 'region'", "Choose by 'column' (a, b)")]
    [InlineData("region,unit,2000,2100\nA,GtC,1,1\nB,K,1,1", "'by': 'region'", "does not convert to GtC")]
    [InlineData("region,unit,2000,2100\nA,GtC,1,1\nB,,1,1", "'by': 'region'", "'B' has no unit, while 'A' is in GtC")]
    [InlineData("region,a\nA,1\nB,2", "'by': 'region'", "name the \"column\"")]
    [InlineData("region,a\nA,1\nA,2", "'by': 'region', 'column': 'a'", "for the region 'A', there are several rows")]
    [InlineData("region,a\nA,1\nB,many", "'by': 'region', 'column': 'a'", "many")]
    [InlineData("year,A,B\n2000,1,2", "'by': 'region', 'interpolate': 'step'", "has no unit")]
    public void A_fault_is_named_with_its_remedy(string file, string keys, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => Inline(file, keys)).Message);

    [Fact]
    public async Task Keys_and_inputs_take_files_by_label_as_the_schema_says()
    {
        _scratch.Write("regions.csv", "region,per_head\nNA,2\nEU,3");
        _scratch.Write("people.csv", "year,EU (thousand),NA (million),World (million)\n2000,5000,7,12\n2100,6000,8,14");
        const string Config = """
            'dimensions': { 'region': { 'file': 'regions.csv' } },
            'sources': { 'people': { 'file': 'people.csv', 'by': 'region' } },
            'inputs': { 'visitors': { 'file': 'people.csv', 'by': 'region', 'unit': 'million' } },
            'modules': { 'places': { 'use': 'test.places.region', 'control_rate': 0,
              'population': { 'source': 'people' },
              'intensity': { 'file': 'regions.csv', 'by': 'region', 'column': 'per_head' } } }
            """;

        StudyResult result = (await Places.RunAsync(_scratch, Config)).Cases[0].Result;

        Assert.Equal((6 + 6) * 3 + (8 + 8) * 2, result.Value("emissions_total", 2100), 1e-12);
        Assert.Equal(5, result.Value("visitors[EU]", 2000), 1e-12);
        using var config = JsonDocument.Parse(File.ReadAllText(_scratch.PathOf("places.json")));
        var schema = JsonSchema.FromText(Experiment.SchemaFor(TestEngine.Catalog).ToJsonString());
        Assert.True(schema.Evaluate(config.RootElement).IsValid);
    }

    /// <param name="keys">Those beside <c>file</c>. They and the answer have single quotes.</param>
    private string Inline(string file, string keys)
    {
        ConfigNode path = ConfigNode.Of(_scratch.Write("data.csv", file), new Origin("test"));
        ConfigNode config = Sample.Keys("").With("modules", Sample.Keys(keys).With("file", path));
        return DataInliner.Apply(config, new FileSource(), _warnings)["modules"]!.ToString().Replace('"', '\'');
    }
}
