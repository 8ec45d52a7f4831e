using CouplingEngine.Contracts;
using CouplingEngine.Plugins.Goldstein.Earth;
using CouplingEngine.Plugins.Goldstein.Physics;
using CouplingEngine.Plugins.Goldstein.States;

namespace CouplingEngine.Goldstein.Tests;

public sealed class FortranAgreementTests
{
    [Theory]
    [InlineData("naive")]
    [InlineData("wide")]
    [InlineData("portable")]
    public void The_first_ten_steps_agree_to_eight_digits(string version)
    {
        var reference = new ReferenceTable("first_steps");
        Climate climate = Runs.Start(version, Runs.Cold);
        for (int step = 1; step <= 10; step++)
        {
            reference.AssertMatches(step, climate.After(1));
        }
    }

    [Theory]
    [InlineData("naive")]
    [InlineData("fast")]
    public void The_first_twenty_years_agree_to_eight_digits(string version)
    {
        var reference = new ReferenceTable("spinup");
        Climate climate = Runs.Start(version, Runs.Cold);
        for (int year = 1; year <= 20; year++)
        {
            reference.AssertMatches(year, climate.After(Constants.StepsPerYear));
        }
    }

    [Fact]
    public void The_shipped_states_are_those_of_the_Fortran_model()
    {
        new ReferenceTable("spinup").AssertMatches(5600, Runs.Shipped(1795));
        new ReferenceTable("history_dice").AssertMatches(1995, Runs.Shipped(1995));
    }

    [Fact]
    public void The_shipped_state_of_1995_is_what_the_present_code_makes_from_that_of_1795()
    {
        Simulation simulation = StartIn(1795);
        simulation.RunHistory(1795, 1995, _ => { }, CancellationToken.None);

        Runs.AssertClose(Runs.Shipped(1995), simulation.State, 1e-9);
    }

    /// <summary>The reference has nothing between the years 300 and 5500, which take over two minutes.</summary>
    [Fact]
    [Trait("Category", "Reproduction")]
    public void The_spin_up_agrees()
    {
        bool isWhole = Environment.GetEnvironmentVariable("COUPLE_WHOLE_SPIN_UP") == "true";
        var simulation = new Simulation(ClimateParameters.Default);
        simulation.Load(Runs.Cold);

        AssertFollows(simulation, new ReferenceTable("spinup"), 0, isWhole ? 5600 : 300, _ => 278);
        if (isWhole)
        {
            Runs.AssertClose(Runs.Shipped(1795), simulation.State, 1e-9);
        }
    }

    [Fact]
    [Trait("Category", "Reproduction")]
    public void History_and_the_DICE_path_agree()
    {
        TimeSeries history = ReferenceTable.Co2("history");
        TimeSeries dice = ReferenceTable.Co2("dice");

        AssertFollows(StartIn(1795), new ReferenceTable("history_dice"), 1795, 2195, year =>
            year < 1995 ? history[year] : dice[year]
        );
    }

    [Fact]
    [Trait("Category", "Reproduction")]
    public void One_percent_more_CO2_a_year_agrees() =>
        AssertFollows(StartIn(1795), new ReferenceTable("1pct"), 0, 140, year => 278 * Math.Pow(1.01, year));

    [Fact]
    [Trait("Category", "Reproduction")]
    public void Doubled_CO2_agrees_and_warms_by_2_69_K_in_3000_years()
    {
        Simulation simulation = StartIn(1795);

        AssertFollows(simulation, new ReferenceTable("2xco2"), 0, 3000, _ => 556);
        Assert.Equal(
            2.690,
            simulation.State.Mean(SurfaceField.AirTemperature) - Runs.Shipped(1795).Mean(SurfaceField.AirTemperature),
            0.0005
        );
    }

    [Theory]
    [Trait("Category", "Reproduction")]
    [InlineData("dice")]
    [InlineData("dice_2.13")]
    [InlineData("table6_start")]
    [InlineData("table6_end")]
    public void The_paths_of_the_paper_warm_the_same_area(string path)
    {
        TimeSeries co2 = ReferenceTable.Co2(path);
        Simulation simulation = StartIn(1995);
        int year = 1995;
        IEnumerable<double[]> rows = ReferenceTable
            .Rows("area_over_threshold")
            .Where(row => row[0] == path)
            .Select(row => Array.ConvertAll(row[1..], ReferenceTable.Number));
        foreach (double[] row in rows)
        {
            for (; year < row[0]; year++)
            {
                simulation.RunYear(year, new Drivers(co2[year]), new Drivers(co2[year + 1]));
            }

            foreach (var (baseline, mean, area) in new[] { (1995, row[1], row[2]), (1795, row[3], row[4]) })
            {
                double[] now = simulation.State[SurfaceField.AirTemperature].ToArray();
                double[] then = Runs.Shipped(baseline)[SurfaceField.AirTemperature].ToArray();
                double[] warming = [.. now.Zip(then, (after, before) => after - before)];
                Assert.Equal(mean, warming.Average(), 1e-5);
                Assert.Equal(area, warming.Average(value => value >= 2.5 ? 1 : 0), 1e-5);
            }
        }

        Assert.Equal(2195, year);
    }

    private static Simulation StartIn(int year)
    {
        var simulation = new Simulation(ClimateParameters.Default);
        simulation.Load(Runs.Shipped(year));
        return simulation;
    }

    private static void AssertFollows(
        Simulation simulation,
        ReferenceTable reference,
        int from,
        int to,
        Func<int, double> co2
    )
    {
        int compared = 0;
        for (int year = from; year < to; year++)
        {
            simulation.RunYear(year, new Drivers(co2(year)), new Drivers(co2(year + 1)));
            if (reference.Has(year + 1))
            {
                reference.AssertMatches(year + 1, simulation.State);
                compared++;
            }
        }

        Assert.True(compared > 20);
    }
}
