namespace CouplingEngine.Engine.Tests.Plugins;

public class ReducedModelTests
{
    /// <summary>
    /// Nordhaus (1992), Tables III.B-1 and B-2: e-fold times, and the warming after 70 years of 1% growth by a separate
    /// implementation.
    /// </summary>
    [Theory]
    [InlineData("one_box", "schneider-thompson", 1.33, 29, 1.967)]
    [InlineData("one_box", "stouffer", 0.98, 34, 2.467)]
    [InlineData("one_box", "schlesinger-jiang", 1.41, 30, 1.837)]
    [InlineData("one_box", "history-low", 4, 13, 0.861)]
    [InlineData("one_box", "history-high", 1, 71, 1.520)] // The printed 63 years do not follow from its row.
    [InlineData("two_layer", "schneider-thompson", 1.33, 13, 2.136)]
    [InlineData("two_layer", "stouffer", 0.98, 25, 2.527)]
    [InlineData("two_layer", "schlesinger-jiang", 1.41, 19, 1.920)]
    [InlineData("two_layer", "history-low", 4, 14, 0.795)]
    [InlineData("two_layer", "history-high", 1, 96, 1.474)]
    public async Task The_minimodel_has_its_published_response(
        string module,
        string preset,
        double feedback,
        int eFold,
        double after70
    )
    {
        double forcingIn200Years = 200 * 4.1 * Math.Log2(1.01);
        string deepStart = module == "two_layer" ? """, "initial_deep_temperature": 0""" : "";

        double[] step = await WarmingAsync("4.1");
        double[] ramp = await WarmingAsync($$"""{ "0": 0, "200": {{forcingIn200Years}} }""");

        Assert.InRange(Array.FindIndex(step, warming => warming >= 0.63 * 4.1 / feedback), eFold - 1, eFold + 1);
        Assert.Equal(after70, ramp[70], 0.001);

        async Task<double[]> WarmingAsync(string forcing)
        {
            string config = $$"""
                {
                  "version": 1,
                  "time": { "start": 0, "end": 200 },
                  "inputs": { "forcing": { "unit": "W/m2", "values": {{forcing}} } },
                  "modules": {
                    "climate": {
                      "use": "climate.{{module}}", "preset": "{{preset}}", "driven_by": "forcing",
                      "initial_temperature": 0 {{deepStart}}
                    }
                  }
                }
                """;
            StudyResult result = await TestEngine.RunJsonAsync(config);
            return result.Series("temperature");
        }
    }

    /// <summary>
    /// Maier-Reimer and Hasselmann (1987). The rise of the stock under unit emissions is the response to a pulse.
    /// </summary>
    [Theory]
    [InlineData(10, 0.7470)]
    [InlineData(50, 0.4827)]
    [InlineData(100, 0.3669)]
    [InlineData(300, 0.2244)]
    public async Task The_impulse_response_is_the_published_one_and_exact_on_any_step(int years, double airborne)
    {
        double[] yearly = await StockAsync(step: 1);
        double[] decadal = await StockAsync(step: 10);

        Assert.Equal(airborne, (yearly[years + 1] - yearly[years - 1]) / 2, 2e-4);
        Assert.Equal(yearly[years], decadal[years / 10], 1e-9);

        static async Task<double[]> StockAsync(int step)
        {
            string config = $$"""
                {
                  "version": 1,
                  "time": { "start": 0, "end": 310 },
                  "inputs": { "emissions_total": { "unit": "GtC/yr", "values": 1 } },
                  "modules": {
                    "carbon": { "use": "carbon.impulse_response", "step": {{step}}, "initial_pools": [0, 0, 0, 0, 0] }
                  }
                }
                """;
            StudyResult result = await TestEngine.RunJsonAsync(config);
            return result.Series("carbon_atmosphere");
        }
    }

    /// <summary>
    /// Nordhaus (1992), Table III.C-2: the world's loss at 3 K, from its farm share and its coastal column.
    /// </summary>
    [Theory]
    [InlineData(0.061, 0.272, 1.326)]
    [InlineData(0.052, 0.317, 1.331)]
    public async Task Sectoral_losses_add_up_as_published(double farmShare, double coast, double percent)
    {
        // Two countries, weighted 3 to 1, whose means are the world's.
        double exposure = Math.Pow(4.0 / 3 * coast / 0.22, 2);
        double smallCountryFarmShare = 4 * farmShare;

        StudyResult result = await TestEngine.RunJsonAsync(
            $$"""
            {
              "version": 1,
              "inputs": { "temperature": { "unit": "K", "values": { "2000": 3, "2001": 6 } } },
              "modules": {
                "damage": {
                  "use": "damage.sectoral",
                  "countries": [
                    { "output": 3, "farm_share": 0, "coastal_exposure": {{exposure}} },
                    { "output": 1, "farm_share": {{smallCountryFarmShare}}, "coastal_exposure": 0 }
                  ]
                }
              }
            }
            """
        );

        Assert.Equal(percent, 100 * result.Value("loss_share", 2000), 0.002);
        Assert.Equal(4 * result.Value("loss_share", 2000), result.Value("loss_share", 2001), 1e-15);
    }
}
