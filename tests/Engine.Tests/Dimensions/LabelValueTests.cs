using static CouplingEngine.Engine.Tests.Dimensions.DimensionConfig;

namespace CouplingEngine.Engine.Tests.Dimensions;

/// <summary>How a config gives labels, and values by label.</summary>
public class LabelValueTests
{
    [Theory]
    [InlineData(1, 3)]
    [InlineData(2, 2, "modules.source.initial=2")]
    [InlineData(5, 3, "modules.source.initial[N. America]=5")]
    [InlineData(2, 7, "modules.source.initial=2", "modules.source.initial[South]=7")]
    [InlineData(4, 7, """modules.source.initial={"1990":2,"2010":6}""", "modules.source.initial[South]=7")]
    [InlineData(9, 4, """modules.source.initial={"*":9,"South":{"unit":"MtC/yr","values":4000}}""")]
    [InlineData(6, 8, """modules.source.initial={"by":"region","values":{"South":8,"World":14,"N. America":6}}""")]
    [InlineData(
        6,
        2,
        """modules.source.initial={"by":"region","values":{"N. America":6}}""",
        "modules.source.initial[South]=2"
    )]
    [InlineData(
        4,
        3,
        """dimensions.region={"N. America":{"initial":4},"South":{"initial":5}}""",
        """modules.source.initial={"South":3}"""
    )]
    public async Task Each_element_takes_the_most_specific_value(double north, double south, params string[] changes)
    {
        StudyResult result = await RunAsync(changes);

        Assert.Equal(north, result.Value("emissions_total[N. America]", 2004), precision: 12);
        Assert.Equal(south, result.Value("emissions_total[South]", 2004), precision: 12);
        Assert.Equal(north + south, result.Value("emissions_total", 2004), precision: 12);
    }

    [Fact]
    public async Task A_file_gives_the_labels_and_a_value_from_each_column()
    {
        using var folder = new TemporaryFolder();
        string table = folder.Write(
            "t.csv",
            "name,region,initial,growth,grwth\nNorth America,NA,2,0.5,1\nRest,RoW,1,0,1\n"
        );

        StudyResult result = await RunAsync(
            "dimensions.region={}",
            $"dimensions.region.file={table}",
            "modules.source.initial={}"
        );

        Assert.Equal(2 * 1.5 * 1.5 + 1, result.Value("emissions_total", 2002));
        Assert.Equal(2, result.Value("emissions_total[NA]", 2000));
        RunWarning warning = Assert.Single(result.Warnings, warning => warning.Message.Contains("dimensions"));
        Assert.Matches("'grwth' in dimensions.region has no effect: no module has such a key", warning.Message);
    }

    [Fact]
    public async Task A_row_that_lacks_a_cell_is_named()
    {
        using var folder = new TemporaryFolder();
        string table = folder.Write("t.csv", "region,initial,growth\nN. America,2,0.5\nSouth,0.1\n");

        StudyResult result = await RunAsync("dimensions.region={}", $"dimensions.region.file={table}");

        Assert.Contains("'growth' in dimensions.region is empty for South", Assert.Single(result.Warnings).Message);
    }

    [Fact]
    public void A_misspelled_column_for_a_key_that_is_needed_is_named() =>
        Assert.Contains(
            "Is the column 'inital' of",
            ErrorOf("""dimensions.region={"A":{"inital":1}}""", "modules.source.initial={}")
        );

    [Fact]
    public async Task An_output_of_an_indexed_result_has_its_labels()
    {
        StudyResult result = await RunAsync(
            "modules.source.growth[South]=1",
            """outputs.peak={"of":"emissions_total[*]","take":"max"}""",
            """outputs.world_peak={"of":"emissions_total","take":"max"}""",
            """outputs.percent={"of":"rate","year":2001,"factor":100}"""
        );

        Assert.Equal(3 * 16, result.Value("peak[South]"));
        Assert.Equal(3 * 16 + 1, result.Value("world_peak"));
        Assert.Equal(100, result.Value("percent[South]", 2001));
    }

    [Fact]
    public async Task A_dimension_that_no_module_has_is_named()
    {
        StudyResult result = await RunAsync("""dimensions.regions=["A"]""");

        Assert.Matches(
            "dimensions.regions has no effect.*Did you mean 'region'",
            Assert.Single(result.Warnings).Message
        );
    }

    [Theory]
    [InlineData("there is no region 'Soth'. Did you mean 'South'", "modules.source.initial[Soth]=2")]
    [InlineData("'initial' has no value for the region South", """modules.source.initial={"N. America":1}""")]
    [InlineData(
        "lack the region South. They have N. America, Sud",
        """modules.source.initial={"by":"region","values":{"N. America":1,"Sud":2}}"""
    )]
    [InlineData("for each region, not each country", """modules.source.initial={"by":"country","values":{"DEU":1}}""")]
    [InlineData("'scale' is the same for every region", "modules.source.scale[South]=2")]
    [InlineData("nothing gives their labels", "dimensions=null")]
    [InlineData("'South' occurs twice", """dimensions.region=["South","South"]""")]
    [InlineData("1 cannot be a label", "dimensions.region=[1,2]")]
    [InlineData("'region' has no labels", "dimensions.region=[]")]
    [InlineData("Pick it, as in rate[N. America]", """headline=["rate"]""")]
    [InlineData("'rate' has no label 'Soth'. Did you mean 'South'", """outputs.x={"of":"rate[Soth]"}""")]
    public void A_wrong_or_missing_label_is_named(string message, string change) =>
        Assert.Contains(message, ErrorOf(change));
}
