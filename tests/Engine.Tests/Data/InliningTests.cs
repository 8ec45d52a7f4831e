using System.Text.Json;
using CouplingEngine.Core.Data;

namespace CouplingEngine.Engine.Tests.Data;

public sealed class InliningTests : IDisposable
{
    private readonly TemporaryFolder _scratch = new();

    public InliningTests()
    {
        _scratch.Write("wide.csv", Sample.Wide);
        _scratch.Write("plain.csv", Sample.Plain);
    }

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public async Task An_input_is_chosen_converted_and_interpolated()
    {
        Experiment experiment = Reservoir(
            "'file': 'wide.csv', 'scenario': ' KÖLN', 'variable': 'emissions | co2', 'unit': 'GtCO2/yr'"
        );

        RunRecord run = await experiment.RunAsync();

        Assert.Equal((36.0005 - 1.20025) / 2, run.Cases[0].Result.Value("emissions_total", 2020), 1e-12);
        Assert.Contains(_scratch.PathOf("wide.csv"), run.Files.Keys);
    }

    [Fact]
    public void Series_in_different_units_are_subtracted_in_the_years_of_either()
    {
        Case studyCase = Reservoir(
            "'file': 'wide.csv', 'scenario': 'Köln', 'variable': 'Emissions|CO2', 'minus': ['Emissions|CO2|Land']"
        ).Cases[0];

        Assert.Equal(
            [32000.5, 17400.125 - 3000, -3200.25],
            studyCase.Keys.Inputs["emissions_total"].Paths[0].Path.Values.Values,
            (a, b) => Math.Abs(a - b) < 1e-9
        );
        Assert.DoesNotContain("wide.csv", studyCase.Config.ToString());
    }

    [Fact]
    public async Task Values_hold_past_the_file_only_if_the_config_asks()
    {
        const string Short = "'file': 'wide.csv', 'scenario': 'high'";

        Assert.Contains("extrapolate", Assert.Throws<InputException>(() => Reservoir(Short)).Message);

        RunRecord held = await Reservoir(Short + ", 'extrapolate': 'hold'").RunAsync();

        Assert.Equal(40000, held.Cases[0].Result.Value("emissions_total", 2025));
    }

    [Theory]
    [InlineData(
        "'file': 'wide.csv', 'variable': 'Emissions|CO2'",
        "wide.csv, row 2 and row 4. Choose by 'scenario' (Köln, high)."
    )]
    [InlineData("'file': 'plain.csv'", "Choose by 'column' (Anomaly, mean).")]
    [InlineData("'file': 'plain.csv', 'column': 'mean'", "plain.csv, row 2: 'mean' has no unit")]
    [InlineData("'file': 'wide.csv', 'scenario': 'hihg'", "has no scenario 'hihg'. Did you mean 'high'?")]
    [InlineData("'file': 'wide.csv', 'scenaro': 'high'", "unknown key 'scenaro'. Did you mean 'scenario'?")]
    [InlineData("'file': 'wide.csv', 'scenario': 'high', 'unit': 'K'", "is in Mt CO2/yr, which does not convert to K")]
    [InlineData("'file': 'wide.csv', 'values': 1", "both 'values' and a 'file'")]
    [InlineData("'file': 'gone.csv'", "there is no such file")]
    public void A_doubtful_choice_is_refused(string keys, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => Reservoir(keys)).Message);

    [Fact]
    public async Task A_module_takes_a_series_in_its_own_unit_and_a_table_of_rows()
    {
        _scratch.Write("land.csv", "year,land (MtCO2/yr)\n2015,2000\n2600,2000");
        _scratch.Write(
            "countries.csv",
            "Two countries\nName;Output;Farm Share;Coastal Exposure\nA;3;0,1;1\nB;1;0,5;4\nSource: none"
        );
        string land = JsonSerializer.Serialize(_scratch.PathOf("land.csv"));
        string countries = JsonSerializer.Serialize(_scratch.PathOf("countries.csv"));
        string damage = $$"""
            { "use": "damage.sectoral", "farming_loss": 0.1, "coastal_loss": 0, "energy_loss": 0, "other_loss": 0,
              "countries": { "file": {{countries}}, "as": "table" } }
            """;

        StudyResult result = await TestEngine.RunAsync(
            "dice2016r",
            "optimal",
            "study=null",
            $$"""modules.economy.land_emissions={"file":{{land}}}""",
            $"modules.damage={damage}"
        );

        Assert.Equal(2, result.Value("land_emissions", 2100), 1e-12);
        Assert.Equal(
            0.1 * (3 * 0.1 + 0.5) / 4 * Math.Pow(result.Value("temperature", 2100) / 3, 2),
            result.Value("loss_share", 2100),
            1e-12
        );
    }

    [Fact]
    public void A_file_that_a_preset_names_counts_from_the_preset()
    {
        _scratch.Write("presets/countries.csv", "output,farm_share,coastal_exposure\n7,0,0");
        string preset = _scratch.Write(
            "presets/mine.json",
            """
            { "version": 1, "use": "damage.sectoral",
              "values": { "countries": { "file": "countries.csv", "as": "table" } } }
            """
        );
        ConfigNode withPreset = TestEngine
            .Json("{}")
            .Set("modules.damage.preset", ConfigNode.Of(preset, new Origin("test")));

        ConfigNode config = ConfigFile.ReadFilesInto("test", withPreset, new FileSource()).Config;

        Assert.Equal([7], DataTable.FromRows(config["modules"]!["damage"]!["countries"]!).Numbers("output"));
    }

    [Fact]
    public void A_table_names_the_row_of_a_bad_cell()
    {
        string file = _scratch.Write("members.csv", "Member,ECS\na,3\nb,high");
        var choice = new TableChoice { File = file, As = DataShape.Table };
        var table = DataTable.FromRows(choice.Read(new FileSource()));

        var error = Assert.Throws<InputException>(() => table.Numbers("ECS"));

        Assert.Contains("members.csv:3: ecs: found \"high\", but a number is needed", error.Message);
    }

    [Fact]
    public void A_file_is_parsed_once_and_never_by_a_worker()
    {
        var files = new FileSource();

        Assert.Same(
            DataFile.Read(files, _scratch.PathOf("wide.csv")),
            DataFile.Read(files, _scratch.PathOf("wide.csv"))
        );
        Assert.Contains(
            "a worker reads no files",
            Assert.Throws<InputException>(() => DataFile.Read(FileSource.None, _scratch.PathOf("wide.csv"))).Message
        );
    }

    [Fact]
    public async Task The_command_prints_the_sound_series_and_names_the_others()
    {
        _scratch.Write("half.csv", "year,a (K),b\n2000,1,2\n2001,,2x");
        Exit exit = await Couple.RunAsync(_scratch.Folder, "data", "half.csv");

        Assert.Equal((2, "variable,unit,year,value\na,K,2000,1\n"), (exit.Code, exit.Output));
        Assert.Contains("half.csv, row 3, 'b'", exit.Error);
    }

    /// <summary>A reservoir whose input has the given keys, written with single quotes.</summary>
    private Experiment Reservoir(string input)
    {
        string keys = input.Replace('\'', '"');
        string config = $$"""
            { "version": 1, "time": { "start": 2010, "end": 2025, "step": 5 },
              "modules": { "sink": { "use": "test.reservoir" } },
              "inputs": { "emissions_total": { {{keys}} } } }
            """;
        return Experiment.Load(_scratch.Write("test.json", config), catalog: TestEngine.Catalog);
    }
}
