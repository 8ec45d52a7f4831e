using System.Globalization;
using System.Text.Json;

namespace CouplingEngine.Engine.Tests.Plugins;

public class FairTests
{
    private const string Config = "fair-ssp245";
    private const string Central = "ssp245-central";
    private const string Components = "fair/components.csv";

    /// <summary>The calibrated ensemble's columns, and the parameters that they set.</summary>
    private static readonly (string Column, string Parameter)[] Calibrated =
    [
        ("gamma", "climate.forcing_rate"),
        ("epsilon", "climate.efficacy"),
        ("F4x", "climate.doubling_forcing"),
        ("co2_baseline", "co2.baseline"),
        ("C1", "climate.heat_capacities[0]"),
        ("kappa1", "climate.heat_transfers[0]"),
        ("C2", "climate.heat_capacities[1]"),
        ("kappa2", "climate.heat_transfers[1]"),
        ("C3", "climate.heat_capacities[2]"),
        ("kappa3", "climate.heat_transfers[2]"),
        ("r0", "co2.base_response"),
        ("ru", "co2.response_to_uptake"),
        ("rT", "co2.response_to_warming"),
        ("ra", "co2.response_to_burden"),
        ("scale_co2", "forcing.scale_co2"),
        ("scale_ch4", "forcing.scale_ch4"),
        ("scale_n2o", "forcing.scale_n2o"),
    ];

    public static TheoryData<string> Scenarios { get; } = ReferenceFile.Cases("fair/scenarios.csv");

    public static TheoryData<string> Forcings { get; } = ReferenceFile.Cases(Components, "^forcing");

    [SkippableTheory]
    [MemberData(nameof(Scenarios))]
    public async Task A_scenario_runs_as_in_the_original(string caseName)
    {
        string[] changes = [];
        if (caseName.Contains("etminan"))
        {
            changes = ["modules.forcing.formula=etminan"];
        }
        else if (caseName.Contains("member1234"))
        {
            changes = [EnsembleStudy(), "study.only=0", "headline=[]"];
        }

        string scenario = caseName[..6];

        StudyResult result = await TestEngine.RunAsync(Config, Central, [.. Drivers(scenario), .. changes]);

        ReferenceFile.AssertMet(result.Rows, "fair/scenarios.csv", caseName);
    }

    [SkippableFact]
    public async Task Members_from_a_file_give_the_originals_percentiles()
    {
        const string Record = """study.record=["temperature","concentration_co2","ecs","tcr"]""";

        StudyResult result = await TestEngine.RunAsync(
            Config,
            Central,
            [.. Drivers("ssp245"), EnsembleStudy(), Record]
        );

        ReferenceFile.AssertMet(result.Rows, "fair/ensemble.csv", "ssp245-ensemble");
    }

    [SkippableTheory]
    [InlineData("co2", 1)]
    [InlineData("ch4", 10)]
    [InlineData("n2o", 1)]
    public async Task A_pulse_of_each_gas_has_the_originals_response_and_cost(string gas, double size)
    {
        StudyResult result = await TestEngine.RunAsync(
            "fair-social-cost",
            gas,
            [
                .. Drivers("ssp245"),
                "study.years=[2020]",
                $"""study.responses=["temperature","forcing_total","concentration_{gas}"]""",
            ]
        );

        ReferenceFile.AssertMet(
            result.Rows.Select(AsInReference),
            "fair/pulses.csv",
            $"pulse-ssp245-central-{gas}-2020"
        );

        // The reference has other names, and gives the response to the whole pulse.
        ResultRow AsInReference(ResultRow row)
        {
            if (row.Variable.StartsWith("delta", StringComparison.Ordinal))
            {
                return row with
                {
                    Variable = row.Variable.Replace("_pulse2020", ""),
                    Unit = row.Unit.Split(" per ")[0],
                    Value = size * row.Value,
                };
            }

            string variable = row.Variable.Replace("scc", "social_cost").Replace("social_cost", "social_cost_dice2007");
            return row with { Variable = variable };
        }
    }

    [SkippableFact]
    public async Task The_example_reads_rcmip_files_in_place_of_its_own()
    {
        string emissions =
            "sources.emissions.file=" + Repository.ReferenceData("inputs", "rcmip-emissions-ssp126-245-585.csv");
        string forcing =
            "sources.forcing.file=" + Repository.ReferenceData("inputs", "rcmip-forcing-ssp126-245-585.csv");

        StudyResult result = await TestEngine.RunAsync(Config, Central, emissions, forcing);

        ReferenceFile.AssertMet(result.Rows, "fair/scenarios.csv", Central);
    }

    [Fact]
    public async Task The_shipped_decades_stay_near_the_annual_scenario() =>
        Assert.Equal(2.70705, (await TestEngine.RunAsync(Config, Central)).Value("temperature", 2100), 0.01);

    [Theory]
    [MemberData(nameof(Forcings))]
    public async Task Both_formulas_give_the_originals_forcing(string caseName)
    {
        string[] parts = caseName.Split('-');
        string formula = parts[1];
        string co2 = parts[2];
        string ch4 = parts[3];
        string n2o = parts[4];

        StudyResult result = await TestEngine.RunJsonAsync(
            $$"""
            {
              "version": 1,
              "time": { "start": 0, "end": 0 },
              "modules": { "forcing": { "use": "fair.forcing", "formula": "{{formula}}" } },
              "inputs": {
                "concentration": { "unit": "ppm", "values": {{co2}} },
                "concentration_ch4": { "unit": "ppb", "values": {{ch4}} },
                "concentration_n2o": { "unit": "ppb", "values": {{n2o}} }
              }
            }
            """
        );

        ReferenceFile.AssertMet(result.Rows.Select(row => row with { Year = null }), Components, caseName);
    }

    [Theory]
    [InlineData("central", 7.8, 4)]
    [InlineData("cams", 8.870602356, 28.2398724)]
    public async Task The_step_response_is_the_sum_of_the_originals_three_modes(
        string preset,
        double forcing,
        double lagRate
    )
    {
        StudyResult result = await TestEngine.RunJsonAsync(
            $$"""
            {
              "version": 1,
              "time": { "start": 0, "end": 1000 },
              "inputs": { "forcing": { "unit": "W/m2", "values": {{forcing}} } },
              "modules": {
                "climate": {
                  "use": "fair.energy_balance", "preset": "{{preset}}", "driven_by": "forcing",
                  "initial_temperatures": [0, 0, 0], "initial_forcing": 0
                }
              }
            }
            """
        );

        // The module does not give its modes, so they are checked through the closed form that they make.
        ResultRow[] modes = [.. ReferenceFile.Expected(Components, "ebm-" + preset).Where(row => row.Unit != "K")];
        Assert.All(Enumerable.Range(0, 1001), year =>
        {
            double expected = modes.Chunk(2).Sum(mode => ModeWarming(mode[0].Value, mode[1].Value, year));
            Assert.Equal(expected, result.Value("temperature", year), 1e-7);
        });
        ReferenceFile.AssertMet([.. result.Rows, .. modes], Components, "ebm-" + preset);

        double ModeWarming(double timescale, double response, int year)
        {
            double decay = lagRate * timescale * Math.Exp(-year / timescale) - Math.Exp(-lagRate * year);
            double unrealized = decay / (lagRate * timescale - 1);
            return forcing * response * (1 - unrealized);
        }
    }

    [Fact]
    public async Task The_optimum_with_fair_prices_carbon_at_its_social_cost()
    {
        StudyResult result = await Examples.ResultAsync("dice-fair", "optimal");

        Assert.Equal(1, result.Value("scc", 2050) / result.Value("carbon_price", 2050), 1e-4);
    }

    /// <summary>The change that samples the members of the calibrated ensemble.</summary>
    private static string EnsembleStudy()
    {
        string file = Repository.ReferenceData("reference", "fair", "ensemble-parameters.csv");
        var members = new { file, @as = "table" };
        var vary = Calibrated.Select(entry => new
        {
            parameter = entry.Parameter,
            column = entry.Column,
            factor = entry.Column == "F4x" ? 0.5 : 1,
        });
        var study = new
        {
            kind = "sample",
            members,
            vary,
        };
        return "study=" + JsonSerializer.Serialize(study);
    }

    /// <summary>The changes that give the emissions and the other forcing of a reference scenario.</summary>
    private static IEnumerable<string> Drivers(string scenario)
    {
        string file = Repository.ReferenceData("reference", "fair", "drivers.csv");
        string[][] rows = [.. File.ReadLines(file).Select(line => line.Split(',')).Where(row => row[0] == scenario)];
        (string Name, string Unit)[] inputs =
        [
            ("emissions_total", "GtCO2/yr"),
            ("emissions_ch4", "MtCH4/yr"),
            ("emissions_n2o", "MtN2O/yr"),
            ("other_forcing", "W/m2"),
        ];
        return inputs.Select((input, index) => SetInput(input.Name, input.Unit, column: 2 + index));

        string SetInput(string name, string unit, int column)
        {
            var values = rows.ToDictionary(
                row => row[1],
                row => double.Parse(row[column], CultureInfo.InvariantCulture)
            );
            return $"inputs.{name}=" + JsonSerializer.Serialize(new { unit, values });
        }
    }
}
