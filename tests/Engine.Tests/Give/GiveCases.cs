using System.Collections.Concurrent;

namespace CouplingEngine.Engine.Tests.Give;

/// <summary>A row of a reference file, and our number for it; null if we give none.</summary>
internal sealed record Comparison(ReferenceRow Reference, ResultRow? Ours)
{
    public bool IsMet => Ours is not null && Reference.IsMetBy(Ours);
}

/// <summary>
/// Runs the cases of the reference files, which are named <c>CLIMATE/GAS/VARIANT</c>. Those of one model share it.
/// </summary>
internal static class GiveCases
{
    public const string Published = "give/published.csv";
    public const string Computed = "give/computed.csv";

    private const string Discounts = """
        [{ "rate": 0.01 }, { "rate": 0.02 }, { "rate": 0.025 }, { "rate": 0.03 }, { "rate": 0.05 },
         { "time_preference": 0.015, "inequality_aversion": 1.45 },
         { "time_preference": 0.01, "inequality_aversion": 1 }]
        """;

    private const string EpaDiscounts = """[{ "rate": 0.02 }, "epa_1.5pct", "epa_2pct", "epa_2.5pct"]""";

    private static readonly ILookup<string, ReferenceRow> References = ReferenceFile
        .Read(Published)
        .Concat(ReferenceFile.Read(Computed))
        .ToLookup(row => row.Case);

    private static readonly ConcurrentDictionary<string, Lazy<Comparison[]>> ByModel = new();

    public static IEnumerable<Comparison> Compare(string caseName)
    {
        string model = CaseName.Parse(caseName).Model;
        Comparison[] ofModel = ByModel.GetOrAdd(model, new Lazy<Comparison[]>(() => CompareAllOf(model))).Value;
        return ofModel.Where(comparison => comparison.Reference.Case == caseName);
    }

    /// <summary>Holds a study's results against one case.</summary>
    /// <param name="members">For a group such as a farm region, its countries.</param>
    public static IEnumerable<Comparison> Compare(
        string caseName,
        IEnumerable<ResultRow> rows,
        ILookup<string, string>? members = null
    )
    {
        var ours = rows.ToLookup(row => (row.Variable, row.Year));
        foreach (ReferenceRow reference in References[caseName])
        {
            ResultRow expected = reference.Expected;
            ResultRow?[] parts =
            [
                .. PartsOf(expected.Variable, members).Select(name => ours[(name, expected.Year)].SingleOrDefault()),
            ];
            ResultRow? sum = parts.Contains(null)
                ? null
                : expected with
                {
                    Unit = parts[0]!.Unit,
                    Value = parts.Sum(part => part!.Value),
                };
            yield return new Comparison(reference, sum);
        }
    }

    private static Comparison[] CompareAllOf(string modelName)
    {
        CaseName[] cases =
        [
            .. References.Select(rows => CaseName.Parse(rows.Key)).Where(name => name.Model == modelName),
        ];
        var model = new GiveModel([.. ClimateOf(cases[0].Climate), .. DamagesOf(cases[0])]);
        ILookup<string, string>? farmRegions = model
            .Model.Dimensions.FindMembership("country", "farm_region")
            ?.GroupOf.ToLookup(country => country.Value, country => country.Key);
        return [.. cases.SelectMany(name => Compare(name.Text, Run(model, name, farmRegions), farmRegions))];
    }

    private static List<ResultRow> Run(GiveModel model, CaseName name, ILookup<string, string>? members)
    {
        ResultRow[] expected = [.. References[name.Text].Select(row => row.Expected)];
        string[] paths =
        [
            .. expected.Where(row => !row.Unit.Contains("/t")).SelectMany(row => PartsOf(row.Variable, members)),
        ];
        List<ResultRow> rows = paths.Length > 0 ? [.. model.Simulate(paths)] : [];
        if (name.Gas is not null)
        {
            rows.AddRange(model.SocialCosts(StudyOf(name, expected)));
        }

        return rows;
    }

    private static string StudyOf(CaseName name, ResultRow[] expected)
    {
        bool isMillionTons = name.Climate.StartsWith("fair-", StringComparison.Ordinal);
        string pulse = (name.Gas, isMillionTons) switch
        {
            ("co2", false) => $""" "pulse": {44.0 / 12}, "unit": "GtCO2" """,
            ("n2o", false) => $""" "pulse": {44.0 / 28}, "emissions": "emissions_n2o" """,
            ("co2", true) => """ "pulse": 1 """,
            _ => $""" "emissions": "emissions_{name.Gas}" """,
        };

        var years = expected
            .Where(row => !row.Unit.EndsWith("/yr", StringComparison.Ordinal))
            .Select(row => row.Year)
            .Distinct();
        string discounts = name.Climate.StartsWith("give-", StringComparison.Ordinal) ? Discounts : EpaDiscounts;
        if (name.Equity is [string basis, string level, string reference])
        {
            discounts = $$"""
                ["epa_2pct"], "equity": { "basis": "{{basis}}", "level": "{{level}}", "reference": "{{reference}}" }
                """;
        }

        return $"""
            {pulse}, "years": [{string.Join(", ", years)}], "responses": [], "discount": {discounts}
            """;
    }

    private static string[] ClimateOf(string climate) =>
        climate.Split('-') switch
        {
            ["give", string path] => GiveInputs.StoredRun(path),
            ["fair", string scenario] => [.. GiveInputs.CentralFair, $"sources.ssp.scenario={scenario}"],
            ["central"] => GiveInputs.StoredClimate("central"),
            ["ssp1"] => EconomyAlone("ssp126"),
            ["ssp2"] => EconomyAlone("ssp245"),
            ["ssp3"] => EconomyAlone("ssp370"),
            _ => throw new ArgumentException($"No climate '{climate}'.", nameof(climate)),
        };

    /// <summary>Agriculture stays for its regions, and runs for one year.</summary>
    private static string[] EconomyAlone(string scenario) =>
        [
            $"sources.ssp.scenario={scenario}",
            .. GiveInputs.Without("mortality", "energy", "economy"),
            "modules.agriculture.end=2020",
        ];

    private static string[] DamagesOf(CaseName name) =>
        name.DamageVariant switch
        {
            null => [],
            "low" => ["modules.agriculture.position=0"],
            "high" => ["modules.agriculture.position=1"],
            "agmip_all" or "agmip_no_n" => [$"modules.agriculture.preset={name.DamageVariant}"],
            "elasticity0.5" => ["modules.mortality.income_elasticity=0.5"],
            string alone when alone.Split('-') is [string sector, "alone"] => GiveInputs.OnlySector(sector),
            string preset => GiveInputs.WorldFunction(preset),
        };

    /// <summary>Our names for a reference's variable, whose region may be the world, a sum or a group.</summary>
    private static IEnumerable<string> PartsOf(string variable, ILookup<string, string>? members)
    {
        var name = IndexedName.Parse(variable);
        if (name.Label == "World")
        {
            return [name.Name];
        }

        IEnumerable<string> countries =
            members?.Contains(name.Label!) == true ? members[name.Label!] : name.Label!.Split('+');
        return countries.Select(country => $"{name.Name}[{country}]");
    }

    private sealed record CaseName(string Text, string Climate, string? Gas, string? Variant)
    {
        /// <summary>The basis, the level and the reference; null without equity weights.</summary>
        public string[]? Equity => Variant?.Split('-') is ["consumption" or "income", _, _] keys ? keys : null;

        public string? DamageVariant => Equity is null ? Variant : null;

        public string Model => $"{Climate}/{DamageVariant}";

        public static CaseName Parse(string text)
        {
            string[] parts = text.Split('/');
            return new CaseName(text, parts[0], parts.ElementAtOrDefault(1), parts.ElementAtOrDefault(2));
        }
    }
}
