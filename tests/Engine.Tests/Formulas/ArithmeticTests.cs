using static CouplingEngine.Engine.Tests.Formulas.FormulaConfig;

namespace CouplingEngine.Engine.Tests.Formulas;

public class ArithmeticTests
{
    // In 2020 the level is 2 K and the flow 20 GtC/yr.
    [Theory]
    [InlineData("level * (1 + 2 * 3 - 8 / 4 / 2)", 12, "K")]
    [InlineData("-level^2 + 2^3^2 * 1 [K^2]", 508, "K^2")]
    [InlineData("sqrt(level**2) + abs(-level) + pow(level, 2) / 2 [K]", 6, "K")]
    [InlineData("min(level, 3 [K], 1.5 [K]) + max(0, -level)", 1.5, "K")]
    [InlineData("log(exp(level / 1 [K])) + log10(1000) + log2(8) + ln(1)", 8, "1")]
    [InlineData("flow + 8 [GtCO2/yr]", 22, "GtC/yr")]
    [InlineData("flow / 40 [GtCO2/yr]", 2, "1")]
    [InlineData("flow * 10 [%]", 2, "GtC/yr")]
    [InlineData("level / (flow + 20 [GtC/yr])", 0.05, "K yr/GtC")]
    [InlineData("if(level > 2 [K] or not year == 2020, 1, 2)", 2, "1")]
    [InlineData("if(level >= 2 [K] and level <= 2 [K] and level != 0, year, 0)", 2020, "1")]
    [InlineData("if(flow > 0, 1 / flow, 0)", 0.05, "yr/GtC")]
    public async Task A_formula_gives_the_value_and_the_unit_of_its_arithmetic(string text, double value, string unit)
    {
        StudyResult result = await RunAsync(Formula(text));

        Assert.Equal(value, result.Value("f", 2020), 1e-12);
        Assert.Equal(unit, result.Rows.First(row => row.Variable == "f").Unit);
    }

    [Theory]
    [InlineData("flow", "GtCO2/yr", 80)]
    [InlineData("0.01 * (year - 2000)", "W/m2", 0.2)]
    [InlineData("flow * 50 [USD2010/tCO2]", "trillion USD2010/yr", 4)]
    public async Task A_stated_unit_converts_the_result_or_labels_a_bare_number(string text, string unit, double value)
    {
        StudyResult result = await RunAsync(Formula(text, $", \"unit\": \"{unit}\""));

        Assert.Equal(value, result.Value("f", 2020), 1e-12);
    }

    [Theory]
    [InlineData("\"8 GtCO2/yr\"")]
    [InlineData("""{ "unit": "GtCO2/yr", "values": 8 }""")]
    public async Task A_constant_keeps_its_unit_when_a_bare_number_replaces_it(string constant)
    {
        StudyResult result = await RunAsync(Formula("flow + extra", $", \"extra\": {constant}"), "modules.f.extra=4");

        Assert.Equal(21, result.Value("f", 2020), 1e-12);
    }

    [Fact]
    public async Task Price_years_are_joined_by_a_stated_deflator_alone()
    {
        string sum = Formula("1 [USD2020] + 10 [USD2010]");

        Assert.Contains("State the deflator", ErrorOf(sum));
        Assert.Equal(13, (await RunAsync(sum, "conversions.USD2020/USD2010=1.2")).Value("f"), 1e-12);
    }

    [Fact]
    public async Task A_formula_takes_the_place_of_the_quantity_that_it_is_named_for()
    {
        StudyResult result = await RunAsync(Formula("flow + 1 [GtC/yr]"), """modules.flow={ "formula": "2 * flow" }""");

        Assert.Equal(20, result.Value("ramps.flow", 2020));
        Assert.Equal(40, result.Value("flow", 2020));
        Assert.Equal(41, result.Value("f", 2020));
    }

    [Theory]
    [InlineData("level + 400 [ppm]", "", "'level' is in K, but '400 [ppm]' is in ppm")]
    [InlineData("level - 1.5", "", "Give the number its unit: 2 [K]")]
    [InlineData("2 [million] + 5", "", "Give the number its unit")]
    [InlineData("2 * exp(level)", "", "at 'level' (character 9): this is in K, but a pure number is needed")]
    [InlineData("level^n", ", \"n\": 2", "a pure number is needed")]
    [InlineData("level", ", \"unit\": \"ppm\"", "gives K, which does not convert to ppm")]
    [InlineData("2 * levle", "", "at 'levle' (character 5)")]
    [InlineData("2 * levle", "", "Did you mean 'level'?")]
    [InlineData("cumulativ(flow, 2000)", "", "Did you mean 'cumulative'?")]
    [InlineData("mean(level)", "", "Write it like mean(x, 1850, 1900)")]
    [InlineData("level", ", \"spare\": 1", "does not use the constant 'spare'")]
    [InlineData("2 * level", ", \"level\": 1", "hides the quantity 'ramps.level'")]
    [InlineData("k", ", \"k\": { \"2000\": 1, \"2010\": 2 }", "must be one number")]
    [InlineData("f + 1", "", "'f' depends on itself")]
    [InlineData("(level", "", "the formula ends where")]
    [InlineData("level; exit()", "", "at ';' (character 6)")]
    [InlineData("level > 0", "", "Write if(condition, 1, 0)")]
    [InlineData("if(1 < year < 3, 1, 0)", "", "1 < x and x < 3")]
    [InlineData("mean(level, 1850, 1900)", "", "'ramps' runs from 2000 to 2040, and has no 'level' for 1850")]
    [InlineData("cumulative(flow, 1990)", "", "has no 'flow' for 1990")]
    [InlineData("mean(level, 2020, 2010)", "", "2010 is before 2020")]
    [InlineData("at(level, year)", "", "years have to be known before the run")]
    [InlineData("level", ", \"end\": 2050", "no value in 2041")]
    [InlineData("sum(level)", "", "no labels to sum over")]
    public void A_fault_is_named_with_its_place_and_remedy(string text, string keys, string message) =>
        Assert.Contains(message, ErrorOf(Formula(text, keys)));

    [Fact]
    public void A_circle_of_formulas_is_listed() =>
        Assert.Contains("f reads g reads f", ErrorOf(Formula("g"), """modules.g={ "formula": "2 * f" }"""));

    [Theory]
    [InlineData("(", 900, "nested more than")]
    [InlineData("-", 900, "nested more than")]
    [InlineData("2^", 900, "nested more than")]
    [InlineData("1+", 900, "operations in a row")]
    [InlineData("1+", 100_000, "longer than")]
    public void An_absurd_formula_is_refused(string piece, int count, string message) =>
        Assert.Contains(message, ErrorOf(Formula(string.Concat(Enumerable.Repeat(piece, count)) + "1")));

    [Theory]
    [InlineData("1 + 1 / (year - 2010)", "at '1 / (year - 2010)' (character 5): this divides by zero in 2010")]
    [InlineData("mean(sqrt(2020 - year), 2000, 2030)", "root of a negative number in 2021")]
    [InlineData("if(log(1 - level / 1 [K]) > 0, 1, 0)", "logarithm of zero or less in 2010")]
    public async Task A_value_that_is_no_number_ends_the_run_with_its_place_and_year(string text, string message)
    {
        StudyResult result = await RunAsync(Formula(text));

        Assert.Equal(Outcome.Failed, result.Outcome);
        Assert.Contains(message, result.Summary);
    }
}
