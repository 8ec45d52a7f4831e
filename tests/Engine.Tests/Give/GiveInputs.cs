using System.Globalization;

namespace CouplingEngine.Engine.Tests.Give;

/// <summary>The inputs behind the reference cases, as changes to <c>configs/give.json</c>.</summary>
internal static class GiveInputs
{
    public const string Simulate = """study={ "kind": "simulate" }""";

    public static readonly string[] Sectors = ["mortality", "energy", "agriculture"];

    /// <summary>The product's own FaIR, with the forcing of RCMIP.</summary>
    public static readonly string[] CentralFair =
    [
        """modules.co2={ "use": "fair.co2", "start": 1750 }""",
        """modules.n2o={ "use": "fair.n2o", "start": 1750 }""",
        """modules.forcing={ "use": "fair.forcing", "start": 1750 }""",
        """modules.climate={ "use": "fair.energy_balance", "start": 1750, "driven_by": "forcing" }""",
        """inputs.other_forcing={ "source": "emissions", "variable": "Effective Radiative Forcing|Other" }""",
        .. WithoutMembersForcing,
    ];

    private static string[] WithoutMembersForcing =>
        [
            "modules.other_forcing=null",
            "inputs.forcing_mean=null",
            .. Enumerable.Range(1, 3).Select(pattern => $"inputs.pattern{pattern}=null"),
        ];

    /// <summary>One of GIVE's stored runs, in place of FaIR.</summary>
    public static string[] StoredClimate(string path) =>
        [
            .. Without("co2", "ch4", "n2o", "forcing", "other_forcing"),
            $$"""modules.climate={ "use": "test.stored_climate", "path": "{{path}}", "start": 1850 }""",
            """
                inputs={ "emissions_total": { "unit": "GtCO2/yr", "values": 0 },
                  "emissions_ch4": { "unit": "MtCH4/yr", "values": 0 },
                  "emissions_n2o": { "unit": "MtN2O/yr", "values": 0 } }
                """,
        ];

    /// <summary>A stored run with its own parameters of damages and of sea level.</summary>
    public static string[] StoredRun(string path)
    {
        var seaLevel = Table("sea-level.csv").Select(row => $"modules.sea.{row["parameter"]}={row[path]}");
        var landWater = ClimatePath(path).Select(year => $"\"{year.Key}\": {year.Value["land_water_rate"]}");
        string[] ofDraw =
            path == "central"
                ? []
                :
                [
                    .. seaLevel,
                    .. DamagesOfDraw(path),
                    $"modules.sea.land_water_rate={{ {string.Join(", ", landWater)} }}",
                ];
        return
        [
            .. StoredClimate(path),
            "modules.scenario.give_rounding=true",
            """modules.sea={ "use": "sea_level.brick" }""",
            .. ofDraw,
        ];
    }

    public static string[] OnlySector(string sector) =>
        [.. Without([.. Sectors.Except([sector])]), $"""modules.economy.sectors=["{sector}"]"""];

    public static string[] WorldFunction(string preset) =>
        [
            .. Without(Sectors),
            "modules.economy.sectors=[]",
            $$"""modules.damage={ "use": "damage.polynomial", "preset": "{{preset}}" }""",
        ];

    public static string[] Without(params string[] modules) => [.. modules.Select(module => $"modules.{module}=null")];

    /// <summary>By year and column.</summary>
    public static Dictionary<int, Dictionary<string, double>> ClimatePath(string path) =>
        Table("climate-paths.csv")
            .Where(row => row["path"] == path)
            .ToDictionary(
                row => (int)Number(row["year"]),
                row => row.Where(cell => cell.Key != "path").ToDictionary(cell => cell.Key, cell => Number(cell.Value))
            );

    private static IEnumerable<string> DamagesOfDraw(string draw) =>
        Table("draws.csv")
            .Select(row =>
                row["parameter"] == "position"
                    ? $"modules.agriculture.position={row[draw]}"
                    : $"modules.mortality.coefficient[{row["parameter"]}]={row[draw]}"
            );

    private static IEnumerable<Dictionary<string, string>> Table(string file)
    {
        string[] lines = File.ReadAllLines(Repository.PathOf("tests", "Engine.Tests", "Reference", "give", file));
        string[] headings = lines[0].Split(',');
        return lines.Skip(1).Select(line => headings.Zip(line.Split(',')).ToDictionary());
    }

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);
}
