using static CouplingEngine.Engine.Tests.Dimensions.DimensionConfig;

namespace CouplingEngine.Engine.Tests.Dimensions;

/// <summary>How indexed ports connect with one another, and with ports of the whole world.</summary>
public class LabelWiringTests
{
    private const string RegionalLevy = "modules.levy.use=test.regional_levy";
    private const string NationalLevy = "modules.levy.use=test.national_levy";
    private const string NationalSource = """modules.source={"use":"test.national_emitters","initial":1}""";
    private const string Growth = """modules.source.growth={"*":0.5}""";

    private const string Countries = """
        dimensions.country={"USA":{"region":"N. America"},"CAN":{"region":"N. America"},"South":{"region":"South"}}
        """;

    private const string WorldRate = """
        modules.world={"use":"test.affine","from":"x","to":"world_rate","gain":0,"offset":0.25}
        """;

    private const string WorldInput = """inputs.x={"unit":"1","values":0}""";

    [Fact]
    public async Task An_output_that_adds_up_feeds_a_world_input_as_its_sum()
    {
        StudyResult result = await RunAsync("modules.sink.use=test.reservoir");

        Assert.Equal(4 * (1 + 3), result.Value("stored", 2004));
    }

    [Fact]
    public async Task Elements_connect_by_label_in_any_order_and_unit()
    {
        StudyResult result = await RunAsync(
            RegionalLevy,
            Growth,
            """modules.levy.dimensions.region=["South","N. America"]"""
        );

        Assert.Equal(0.5 * 3 * Co2PerCarbon, result.Value("levy[South]", 2000), precision: 12);
    }

    [Fact]
    public async Task A_plain_module_on_another_step_reads_and_gives_elements()
    {
        StudyResult result = await RunAsync("modules.sink.use=test.regional_stock", "modules.source.growth[South]=1");

        Assert.Equal(3 * (1 + 2 + 4 + 8), result.Value("stored[South]", 2004));
        Assert.Equal(4 + 45, result.Value("stored", 2004));
    }

    [Fact]
    public async Task Countries_sum_to_their_regions_even_where_a_label_is_both()
    {
        StudyResult result = await RunAsync(Countries, NationalSource, "modules.sink.use=test.regional_stock");

        Assert.Equal(2, result.Value("emissions_total[N. America]", 2000));
        Assert.Equal(1, result.Value("emissions_total[region:South]", 2000));
        Assert.Equal(3, result.Value("emissions_total", 2000));
        Assert.Equal(8, result.Value("stored[N. America]", 2004));
    }

    [Fact]
    public async Task A_country_takes_the_rate_of_its_region()
    {
        StudyResult result = await RunAsync(
            """dimensions.country=["USA","BRA"]""",
            """dimensions.region={"N. America":{"country":["USA"]},"South":{"country":["BRA"]}}""",
            "modules.source.growth[South]=0.5",
            NationalLevy,
            """inputs.base={"by":"country","unit":"GtCO2/yr","values":{"World":9,"USA":2,"BRA":{"2000":4,"2004":8}}}""",
            "modules.levy.connect.emissions_total=base"
        );

        Assert.Equal(0.5 * 6, result.Value("levy[BRA]", 2002));
        Assert.Equal(0, result.Value("levy[USA]", 2002));
        Assert.DoesNotContain(result.Rows, row => row.Variable == "base[World]");
    }

    [Fact]
    public async Task A_stated_connection_gives_every_region_the_worlds_rate()
    {
        StudyResult result = await RunAsync(
            RegionalLevy,
            WorldRate,
            WorldInput,
            "modules.levy.connect.rate=world_rate"
        );

        Assert.Equal(0.25 * 4 * Co2PerCarbon, result.Value("levy", 2000), precision: 12);
    }

    [Fact]
    public void The_gradient_of_a_total_by_each_element_is_exact()
    {
        Model model = TestEngine.Model(
            """
            { "time": { "start": 2000, "end": 2003, "step": 1 }, "dimensions": { "region": ["A", "B"] },
              "modules": { "source": { "use": "test.regional_emitters", "initial": 1, "growth": { "B": 1 } },
                           "sink": { "use": "test.reservoir" } } }
            """
        );
        var initial = ParameterRef
            .All(model)
            .Where(parameter => parameter.Path.StartsWith("source.initial[", StringComparison.Ordinal));
        var plan = new Plan(
            model,
            initial.Select(parameter => parameter.Independent),
            [model.Quantity("stored").Slot(3)]
        );
        using var run = GradientRun.Create(plan, monitor: default);

        run.Evaluate([1, 1], new double[1]);

        Assert.Equal([3, 1 + 2 + 4], run.Jacobian()[0]);
    }

    [Theory]
    [InlineData(
        "'source.emissions_total' lacks East. 'levy' lacks South. Give both the same labels",
        RegionalLevy,
        """modules.levy.dimensions.region=["N. America","East"]"""
    )]
    [InlineData(
        "needs one 'rate' for the world, but 'source.rate' is by region and does not add up",
        """modules.world={"use":"test.affine","from":"rate","to":"y","gain":1}"""
    )]
    [InlineData(
        "To give every region the same value, add \"connect\"",
        """modules.source={"use":"test.affine","from":"x","to":"rate","gain":1}""",
        WorldInput,
        RegionalLevy
    )]
    [InlineData(
        "is not by region. It cannot be shared out",
        "modules.source=null",
        RegionalLevy,
        """inputs.emissions_total={"unit":"GtC/yr","values":1}"""
    )]
    [InlineData("is by region. It cannot be shared out", Countries, NationalLevy)]
    [InlineData("'source.rate' is by country. It does not add up", Countries, NationalSource, RegionalLevy)]
    [InlineData("Say which belongs to which", """dimensions.country=["USA"]""", NationalSource, RegionalLevy)]
    [InlineData("No region is stated for MEX", Countries, "dimensions.country.MEX={}", NationalSource, RegionalLevy)]
    [InlineData("there is no region 'Sud'", Countries, "dimensions.country.CAN.region=Sud")]
    [InlineData(
        "'inputs.rate' lacks South",
        "modules.source=null",
        RegionalLevy,
        """inputs.rate={"by":"region","unit":"1","values":{"N. America":1}}"""
    )]
    [InlineData(
        "there is no region 'Soth'. Did you mean 'South'",
        RegionalLevy,
        "modules.levy.connect.rate=rate[Soth]"
    )]
    public void Ports_that_do_not_fit_are_refused_with_the_remedy(string message, params string[] changes) =>
        Assert.Contains(message, ErrorOf(changes));
}
