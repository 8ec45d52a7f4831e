using System.Text.Json;
using CouplingEngine.Bus;

namespace CouplingEngine.Engine.Tests.Reports;

public class StudyChartTests
{
    [Fact]
    public void Charts_survive_the_bus()
    {
        var options = new JsonSerializerOptions(JsonSerializerOptions.Default)
        {
            NumberHandling = System.Text.Json.Serialization.JsonNumberHandling.AllowNamedFloatingPointLiterals,
        };
        StudyResult sent = Gallery.Result(1);

        StudyResult received = PayloadSerializer.Unpack<StudyResult>(PayloadSerializer.Pack(sent));

        Assert.Equal(
            JsonSerializer.Serialize(sent.Charts, options),
            JsonSerializer.Serialize(received.Charts, options)
        );
    }

    [Fact]
    public async Task A_limited_quantity_comes_first_with_its_limit()
    {
        StudyResult result = await Examples.ResultAsync("dice2016r", "below-3");

        Assert.Equal(result.Series("temperature"), result.Charts[0].Traces[0].Y);
        Assert.Equal([3], result.Charts[0].Traces[1].Y.Distinct());
    }

    [Fact]
    public async Task A_map_has_the_threshold_of_the_module_that_reads_it()
    {
        StudyResult result = await TestEngine.RunJsonAsync(
            """
            { "version": 1, "time": { "start": 2000, "end": 2010 },
              "inputs": { "concentration": { "unit": "GtC", "values": 1470 } },
              "modules": { "climate": { "use": "test.plain_climate" },
                           "impact": { "use": "impact.area_over_threshold", "threshold": 1.75 } } }
            """
        );

        Assert.Equal("Warming in 2010", result.Charts[0].Title);
        Assert.Equal([0.75, 2.25], result.Charts[0].Surface!.Values);
        Assert.Equal([1.75], result.Charts[0].Surface!.Levels);
    }

    [Fact]
    public async Task A_sweep_over_two_axes_has_its_last_along_x()
    {
        StudyResult result = await TestEngine.RunJsonAsync(
            """
            { "version": 1, "time": { "start": 2000, "end": 2001, "step": 1 },
              "inputs": { "x": { "unit": "1", "values": 10 } },
              "modules": { "line": { "use": "test.affine", "from": "x", "to": "y", "gain": 0 } },
              "study": { "kind": "sweep", "study": { "kind": "simulate" },
                         "over": { "modules.line.gain": [1, 2], "modules.line.offset": [3, 4, 5] },
                         "record": { "y": { "of": "y", "year": 2000 } }, "levels": [20] } }
            """
        );
        Surface surface = result.Charts[0].Surface!;

        Assert.Equal(
            [
                [3, 4, 5],
                [1, 2],
                [13, 14, 15, 23, 24, 25],
                [20],
            ],
            new[] { surface.X, surface.Y, surface.Values, surface.Levels }
        );
        Assert.Equal([23, 24, 25], result.Charts[1].Traces.Single(trace => trace.Name == "gain 2").Y);
    }
}
