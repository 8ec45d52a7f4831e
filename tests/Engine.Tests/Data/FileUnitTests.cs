using CouplingEngine.Core.Data;

namespace CouplingEngine.Engine.Tests.Data;

/// <summary>How a file's values get into the unit that a config states, and when the run is warned.</summary>
public sealed class FileUnitTests : IDisposable
{
    private readonly TemporaryFolder _scratch = new();
    private readonly WarningLog _warnings = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("x (MtCO2)", "'unit': 'GtCO2/yr'", 1e-3)]
    [InlineData("x (MtN/yr)", "'unit': 'Mt NO2/yr'", 46.005 / 14.007)]
    [InlineData("x (MtS)", "'unit': 'Mt SO2/yr'", 64.058 / 32.06)]
    [InlineData("x (ppbv CH4)", "'unit': 'ppm'", 1e-3)]
    [InlineData("x (kt HFC134a/yr)", "'unit': 'Mt/yr'", 1e-3)]
    [InlineData("x (C)", "'file_unit': 'K'", 1)]
    [InlineData("x (Mt/yr)", "'file_unit': 'Mt C/yr', 'unit': 'Mt CO2/yr'", 44.009 / 12.011)]
    [InlineData("x (million tonnes of CO2 per year)", "'unit': 'GtCO2/yr'", 1e-3)]
    [InlineData("x_ppm", "'unit': 'K'", 1)]
    public void A_unit_is_converted_completed_or_corrected(string heading, string keys, double factor)
    {
        Assert.Equal(factor, Read($"year,{heading}\n2020,1", keys)[2020], 1e-12);
        Assert.Empty(_warnings.ToArray());
    }

    [Theory]
    [InlineData("x (kt/yr)", "Mt BC/yr", 1e-3, "taken for a mass of BC")]
    [InlineData("x (TgC/yr)", "Mt CH4/yr", 16.043 / 12.011, "taken for a mass of the carbon in CH4")]
    [InlineData("x (Mt CO2-eq/yr)", "Mt CO2/yr", 1, "taken for a mass of CO2")]
    [InlineData("CO2 / Mt", "GtCO2/yr", 1, "seems to have a unit in its name")]
    [InlineData("x (Mio. t)", "GtCO2/yr", 1, "seems to have a unit in its name")]
    [InlineData("Emissions..MtCO2.yr.", "GtCO2/yr", 1, "seems to have a unit in its name")]
    [InlineData("x\nUnit,MTC", "GtC/yr", 1, "is in 'MTC', which is no unit that couple knows")]
    [InlineData("Cumulative (GtC)", "GtC/yr", 1, "sounds like a running total")]
    [InlineData("Fossil in GtC/yr", "Gt CO2/yr", 44.009 / 12.011, "its unit is a guess")]
    public void An_assumption_about_a_unit_is_a_warning(string heading, string unit, double factor, string warning)
    {
        Assert.Equal(factor, Read($"year,{heading}\n2020,1", $"'unit': '{unit}'")[2020], 1e-12);
        Assert.Contains(warning, Assert.Single(_warnings.ToArray()).Message);
    }

    [Theory]
    [InlineData("Mt CH4/yr", "Mt N2O/yr")]
    [InlineData("Mt NH3/yr", "Mt N2O/yr")]
    [InlineData("Mt CO2/yr", "Mt CH4/yr")]
    [InlineData("ppm", "GtC/yr")]
    [InlineData("C", "K")]
    public void Another_quantity_is_refused_with_the_key_that_corrects_a_unit(string inFile, string unit)
    {
        var error = Assert.Throws<InputException>(() => Read($"year,x ({inFile})\n2020,1", $"'unit': '{unit}'"));

        Assert.Matches("does not convert.*\"file_unit\"", error.Message);
    }

    [Theory]
    [InlineData("Index in 0.01 degrees Celsius", "K", 1)]
    [InlineData("Index in 0.01 degrees Celsius", "0.01 K", 0)]
    [InlineData("All values in billion tonnes of carbon (GtC)", "GtCO2/yr", 1)]
    [InlineData("All values in billion tonnes of carbon (GtC)", "GtC/yr", 0)]
    public void A_title_converts_nothing_but_gives_a_warning_if_it_has_another_unit(
        string title,
        string unit,
        int warnings
    )
    {
        Assert.Equal(1, Read($"{title}\nyear,x\n2020,1", $"'unit': '{unit}'")[2020]);
        Assert.Equal(warnings, _warnings.ToArray().Count(warning => warning.Message.Contains("the file speaks of")));
    }

    [Fact]
    public void A_column_of_powers_of_ten_scales_the_unit() =>
        Assert.Equal(
            36,
            Read(
                "TIME_PERIOD,OBS_VALUE,UNIT,UNIT_MULT\n2020,36000,t CO2,6",
                "'column': 'OBS_VALUE', 'unit': 'GtCO2/yr'"
            )[2020],
            1e-12
        );

    [Theory]
    [InlineData("TIME_PERIOD,OBS_VALUE,UNIT,UNIT_MULT", "OBS_VALUE")]
    [InlineData("TIME_PERIOD,OBS_VALUE,UNIT_MEASURE,UNIT_MULT", "OBS_VALUE")]
    [InlineData("year,value,unit,unit_mult", "value")]
    public void A_power_of_ten_that_changes_between_years_is_refused(string header, string column)
    {
        string text = $"{header}\n2020,36000,t CO2,6\n2021,37,t CO2,9";

        var error = Assert.Throws<InputException>(() => Read(text, $"'column': '{column}', 'unit': 'GtCO2/yr'"));

        Assert.Contains("'where.unit_mult' (6, 9)", error.Message);
    }

    [Fact]
    public void Tables_side_by_side_have_each_their_own_power_of_ten()
    {
        const string Text = "year,a,unit,unit_mult,year,b,unit,unit_mult\n2020,36000,t CO2,6,2020,4,t CO2,9";

        Assert.Equal(36, Read(Text, "'column': 'a', 'unit': 'GtCO2/yr'")[2020], 1e-12);
        Assert.Equal(4, Read(Text, "'column': 'b', 'unit': 'GtCO2/yr'")[2020], 1e-12);
    }

    [Fact]
    public void The_terms_of_a_sum_are_completed_like_the_first()
    {
        const string Keys = "'column': 'a', 'plus': ['b'], 'unit': 'GtC/yr'";

        Assert.Equal(3.5, Read("year,a (GtC),b (MtC)\n2020,3,500", Keys)[2020], 1e-12);
    }

    [Theory]
    [InlineData("315,-99.99,317", "", 316, "is taken for a missing value")]
    [InlineData("1,1e20,3", "", 2, "is taken for a missing value")]
    [InlineData("40000,-999,5000", "", -999, "may mark a missing value")]
    [InlineData("-500,-999,-1500", "", -999, null)]
    [InlineData("1,-9999,3", ", 'missing': []", -9999, null)]
    [InlineData("1,-1,3", ", 'missing': [-1]", 2, null)]
    public void A_code_for_a_missing_value_is_no_value(string values, string keys, double middle, string? warning)
    {
        Assert.Equal(middle, Read($"variable,2020,2021,2022\nx,{values}", "'unit': 'K'" + keys)[2021]);
        Assert.Equal(
            warning is null ? 0 : 1,
            _warnings.ToArray().Count(found => found.Message.Contains(warning ?? ""))
        );
    }

    private TimeSeries Read(string text, string keys)
    {
        ConfigNode file = ConfigNode.Of(_scratch.Write("data.csv", text), new Origin("test"));
        SeriesChoice choice = Sample.Keys(keys).With("file", file).Bind<SeriesChoice>();
        return choice.Read(new FileSource(), new UnitConversions(), _warnings).Values;
    }
}
