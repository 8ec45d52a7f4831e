namespace CouplingEngine.Engine.Tests.Give;

/// <summary>A user's own table of GDP, on a level population.</summary>
public sealed class ScenarioTableTests : IDisposable
{
    private const string Config = """
        { "version": 1, "dimensions": { "country": ["USA", "IND"] },
          "sources": { "ssp": { "scenario": "mine" },
            "gdp": { "source": "ssp", "file": "gdp.csv", "label_column": "region" } },
          "modules": { "scenario": { "use": "scenario.countries", "gdp": { "source": "gdp", "by": "country" },
            "population": 100, "death_rate": 0.01 } } }
        """;

    private readonly TemporaryFolder _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData(1, 2100)]
    [InlineData(5, 2100)]
    [InlineData(10, 2100)]
    [InlineData(10, 2150)]
    public async Task A_table_is_followed_and_then_grows_ever_more_slowly(int spacing, int last)
    {
        StudyResult result = await RunAsync(Table(Years(2020, last, spacing)));

        Assert.Equal(GdpIn(2043), result.Value("gdp[IND]", 2043), 1e-9);
        Assert.Equal(GdpIn(last), result.Value("gdp[IND]", last), 1e-9);
        double lastGrowth = GdpIn(last) / GdpIn(last - 1) - 1;
        int halfway = (last + 2300) / 2;
        Assert.Equal(
            lastGrowth / 2,
            result.Value("gdp[IND]", halfway) / result.Value("gdp[IND]", halfway - 1) - 1,
            1e-12
        );
        Assert.Equal(result.Value("gdp[IND]", 2299), result.Value("gdp[IND]", 2300));
        Assert.Empty(result.Warnings);
    }

    [Fact]
    public async Task Steps_may_widen_and_years_before_the_start_do_not_count()
    {
        StudyResult result = await RunAsync(
            Table([1990, 2005, 2010, .. Years(2020, 2050, 5), .. Years(2060, 2100, 10), 2300])
        );

        Assert.Equal(GdpIn(2222), result.Value("gdp[USA]", 2222), 1e-9);
    }

    [Theory]
    [InlineData(2020, "begins in 2025, but the module starts in 2020")]
    [InlineData(2025, "lacks the year 2025 for every country")]
    [InlineData(2050, "lacks the year 2050 for every country")]
    [InlineData(2095, "lacks the year 2095 for every country")]
    [InlineData(2100, "ends in 2095")]
    public Task A_year_that_all_countries_lack_is_named(int year, string message) =>
        AssertRefusedAsync(Table([.. Years(2020, 2100, 5).Except([year])]), message);

    [Theory]
    [InlineData(2020)]
    [InlineData(2050)]
    [InlineData(2100)]
    public Task A_year_that_one_country_lacks_is_named(int year)
    {
        string[] lines = Table(Years(2020, 2100, 5)).Split('\n');
        lines[^1] = lines[^1].Replace($",{GdpIn(year)}", ",");

        return AssertRefusedAsync(string.Join('\n', lines), $"'gdp' lacks the year {year} for IND");
    }

    [Theory]
    [InlineData("IND", "CHN", "lack the country IND")]
    [InlineData("USD2005", "USD2017", "billion USD2017/yr, which does not convert to billion USD2005/yr")]
    public Task Another_country_or_price_year_is_named(string usual, string other, string message) =>
        AssertRefusedAsync(Table(Years(2020, 2100, 5)).Replace(usual, other), message);

    [Fact]
    public async Task A_stated_deflator_converts_a_table()
    {
        string table = Table(Years(2020, 2100, 5)).Replace("billion USD2005", "trillion USD2017");

        StudyResult result = await RunAsync(table, """conversions={ "USD2017/USD2005": 1.25 }""");

        Assert.Equal(1000 * GdpIn(2050) / 1.25, result.Value("gdp[USA]", 2050), 1e-6);
    }

    [Theory]
    [InlineData("modules.scenario.gdp.extrapolate=hold", "has its own rules")]
    [InlineData("sources.ssp.source=gdp", "in a cycle: gdp -> ssp -> gdp")]
    [InlineData("sources.ssp.scenario=other", "no scenario 'other'")]
    [InlineData("modules.scenario.gdp[+]=1", "no list 'modules.scenario.gdp'")]
    public Task A_key_that_cannot_hold_is_refused(string set, string message) =>
        AssertRefusedAsync(Table(Years(2020, 2100, 5)), message, set);

    [Fact]
    public async Task A_source_removes_a_key_of_the_one_that_it_builds_on()
    {
        string table = Table(Years(2020, 2100, 5)).Replace("mine", "other");

        StudyResult result = await RunAsync(table, "sources.gdp.scenario=null");

        Assert.Equal(GdpIn(2050), result.Value("gdp[USA]", 2050), 1e-9);
    }

    [Fact]
    public void The_command_line_adds_to_a_list_after_the_case()
    {
        string[] set = ["""study.vary[+]={ "parameter": "last" }"""];

        ConfigNode config = ConfigFile
            .Load(Repository.Config("give"), new FileSource(), ["co2-uncertain"], set)
            .ResolveCases()
            .Single()
            .Config;

        string[] varied = [.. config.ValueAt("study.vary")!.Items.Select(entry => entry["parameter"]!.Text)];
        Assert.Equal("climate.heat_capacities[0]", varied[0]);
        Assert.Equal(["agriculture.position", "last"], varied[^2..]);
    }

    private static double GdpIn(int year) => 1000 + 10 * (year - 2020);

    private static int[] Years(int first, int last, int spacing) =>
        [.. Enumerable.Range(0, (last - first) / spacing + 1).Select(index => first + index * spacing)];

    private static string Table(int[] years)
    {
        string Row(string country) =>
            $"mine,{country},GDP|PPP,billion USD2005/yr,{string.Join(',', years.Select(GdpIn))}";

        return $"scenario,region,variable,unit,{string.Join(',', years)}\n{Row("USA")}\n{Row("IND")}";
    }

    private async Task AssertRefusedAsync(string table, string message, params string[] set) =>
        Assert.Contains(message, (await Assert.ThrowsAnyAsync<InputException>(() => RunAsync(table, set))).Message);

    private async Task<StudyResult> RunAsync(string table, params string[] set)
    {
        _scratch.Write("gdp.csv", table);
        RunRecord run = await Experiment
            .Load(_scratch.Write("test.json", Config), set: set, catalog: TestEngine.Catalog)
            .RunAsync();
        return run.Cases[0].Result;
    }
}
