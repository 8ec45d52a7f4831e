using CsCheck;

namespace CouplingEngine.Engine.Tests.Host;

public class UnitTests
{
    private static readonly ConfigNode Blame = TestEngine.Json("{}");

    [Theory]
    [InlineData("GtC", "GtCO2", 44.009 / 12.011)]
    [InlineData("Mt CO2/yr", "GtC/yr", 12.011 / 44.009 / 1000)]
    [InlineData("ppm", "GtC", 2.13)]
    [InlineData("ppb", "ppm", 1e-3)]
    [InlineData("GtC per decade", "GtC/yr", 0.1)]
    [InlineData("kt N2O/yr", "Mt N2O / yr", 1e-3)]
    [InlineData("W/m^2", "W m-2", 1)]
    [InlineData("K m2/W", "degC/(W/m²)", 1)]
    [InlineData("PgC", "GtC", 1)]
    [InlineData("billion US$2005/yr", "trillion USD2005/yr", 1e-3)]
    [InlineData("USD2010/tC", "USD2010/tCO2", 12.011 / 44.009)]
    [InlineData("trillion USD1989", "billion USD", 1000)]
    [InlineData("Sv", "m3/s", 1e6)]
    [InlineData("%", "1", 0.01)]
    public void Units_convert(string from, string to, double factor) =>
        Assert.Equal(1, new UnitConversions().Factor(from, to, Blame, "it") / factor, 1e-14);

    [Theory]
    [InlineData("GtC", "GtC/yr", "does not convert")]
    [InlineData("Mt CH4", "Mt N2O", "does not convert")]
    [InlineData("Gt", "GtC", "does not convert")]
    [InlineData("USD2005", "USD2010", "\"USD2010/USD2005\"")]
    [InlineData("gigatons", "GtC", "'gigatons' is unknown")]
    public void Others_are_refused(string from, string to, string message) =>
        Assert.Contains(
            message,
            Assert.Throws<InputException>(() => new UnitConversions().Factor(from, to, Blame, "it")).Message
        );

    [Fact]
    public void Stated_ratios_chain_and_replace_the_defaults()
    {
        var conversions = new UnitConversions(
            TestEngine.Json("""{ "USD2010/USD2005": 1.1, "USD2019/USD2010": 1.2, "GtCO2/GtC": 3.666 }""")
        );

        Assert.Equal(1.1 * 1.2 / 3.666, conversions.Factor("USD2005/tC", "USD2019/tCO2", Blame, "it"), 1e-14);
    }

    [Fact]
    public void Any_text_is_a_unit_or_is_refused_as_none()
    {
        string[] pieces =
        [
            "Gt",
            "C",
            "CO2",
            "/",
            "(",
            ")",
            "^",
            "-",
            "2",
            "99",
            "1e300",
            " ",
            "per ",
            "m",
            "yr",
            "USD",
            "2010",
            "*",
            "²",
            "\0",
            "%",
            ".",
        ];
        Gen.Int[0, pieces.Length - 1]
            .Array[0, 12]
            .Select(chosen => string.Concat(chosen.Select(piece => pieces[piece])))
            .Sample(
                text =>
                {
                    Exception? error = Record.Exception(() => Assert.True(double.IsNormal(Unit.Parse(text).Scale)));
                    Assert.True(error is null or FormatException, $"{text}: {error}");
                },
                seed: "0000000000001",
                iter: 20_000,
                threads: 1
            );
    }
}
