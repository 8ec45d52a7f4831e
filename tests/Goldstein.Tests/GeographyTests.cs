using CouplingEngine.GoldsteinData;
using CouplingEngine.Plugins.Goldstein.Earth;

namespace CouplingEngine.Goldstein.Tests;

public sealed class GeographyTests
{
    private static readonly string Datasets = Environment.GetEnvironmentVariable("FERRET_DATASETS")
        ?? "/usr/share/ferret-vis/data";

    /// <summary>
    /// The netCDF file of <c>dimensions: t = UNLIMITED; variables: float a(t); double b(t); data: a = 1, 2; b = 3,
    /// 4;</c>
    /// </summary>
    private static readonly byte[] TwoRecords = Convert.FromHexString(
        "43444601"
            + "00000002"
            + "0000000A00000001"
            + "000000017400000000000000"
            + "0000000000000000"
            + "0000000B00000002"
            + "0000000161000000"
            + "0000000100000000"
            + "0000000000000000"
            + "000000050000000400000074"
            + "0000000162000000"
            + "0000000100000000"
            + "0000000000000000"
            + "000000060000000800000078"
            + "3F800000"
            + "4008000000000000"
            + "40000000"
            + "4010000000000000"
    );

    [Fact]
    public void The_shipped_ocean_has_the_size_that_the_Fortran_model_was_given()
    {
        Geography geography = Geography.Present;

        Assert.Equal(914, geography.Sites.Count(site => site.Levels > 0));
        Assert.Equal(6283, geography.Sites.Sum(site => site.Levels));
        Assert.Equal(739, Mesh.All.Count(corner => geography.IsWetCorner(corner.I, corner.J)));
        Assert.Equal(1.335, geography.Sites.Sum(site => Mesh.Depth(site.Levels)) * Mesh.CellArea / 1e18, 0.0005);
        Assert.All(geography.ToGrid().AreaShares.ToArray(), share => Assert.Equal(1.0 / Mesh.Cells, share, 1e-15));
    }

    [SkippableFact]
    public void The_importer_makes_the_shipped_table()
    {
        Skip.IfNot(
            File.Exists(Path.Combine(Datasets, "etopo60.cdf")),
            "Needs Debian's ferret-datasets, or its folder in FERRET_DATASETS."
        );
        using var shipped = new StreamReader(typeof(Geography).Assembly.GetManifestResourceStream("geography.csv")!);

        Assert.Equal(shipped.ReadToEnd(), GeographyImporter.Table(Datasets));
    }

    [Fact]
    public void Record_variables_are_read_through_their_interleaving()
    {
        var file = new NetCdfFile("two.cdf", TwoRecords);

        Assert.Equal([1, 2], file.Read("a"));
        Assert.Equal([3, 4], file.Read("b"));
        Assert.Contains(
            "no floating-point variable 'c'",
            Assert.Throws<InvalidDataException>(() => file.Read("c")).Message
        );
    }

    [Fact]
    public void A_file_damaged_at_random_is_read_or_refused()
    {
        var random = new Random(1);
        for (int round = 0; round < 10_000; round++)
        {
            byte[] bytes = [.. TwoRecords];
            for (int changes = random.Next(1, 5); changes > 0; changes--)
            {
                int place = random.Next(bytes.Length);
                byte[] replacements = [0, 1, 6, 0x7F, 0xFF, (byte)random.Next(256)];
                bytes[place] = random.GetItems(replacements, 1)[0];
            }

            Exception? error = Record.Exception(() => new NetCdfFile("two.cdf", bytes).Read("b"));
            Assert.True(error is null or InvalidDataException, $"{Convert.ToHexString(bytes)}: {error}");
        }
    }

    [SkippableFact]
    public void The_table_of_coastlines_has_the_land_where_it_is()
    {
        Skip.IfNot(
            File.Exists(Path.Combine(Datasets, "etopo20.cdf")),
            "Needs Debian's ferret-datasets, or its folder in FERRET_DATASETS."
        );
        string[] rows = [.. LandTable.Text(Datasets).Split('\n').Where(line => line is [not '#', ..])];
        char At(int north, int east) => rows[north + 90][east + 180];

        // The Sahara, Australia, the mid-Atlantic and the Pacific.
        Assert.Equal("9900", string.Concat(At(25, 10), At(-25, 130), At(30, -40), At(0, -140)));
    }

    [Fact]
    public void A_file_cut_short_anywhere_is_refused_by_name()
    {
        for (int length = 0; length < TwoRecords.Length; length++)
        {
            byte[] cutShort = TwoRecords[..length];

            var error = Assert.Throws<InvalidDataException>(() => new NetCdfFile("two.cdf", cutShort).Read("b"));

            Assert.StartsWith("two.cdf cannot be read", error.Message);
        }
    }
}
