using System.Globalization;

namespace CouplingEngine.Engine.Tests.Questions;

/// <summary>
/// The problems of Valverde (1997), read from results.csv. The figures are those of enumerating his tables, to the
/// digits given.
/// </summary>
public class PublishedDecisionTests
{
    private static readonly string[] Options = ["no_controls", "stabilize", "aosis", "stringent"];

    [Fact]
    public async Task The_one_period_problem() =>
        await AssertResultsAsync(
            "decision-static",
            [
                "default expected_loss 6.1300",
                "default/policy=aosis choice_probability 1.0000",
                "default/policy=no_controls expected_loss 7.0500",
                "default/policy=aosis expected_loss 6.1300",
                "default/policy=delayed_aosis expected_loss 6.2000",
                "default/policy=stringent expected_loss 13.7500",
                "default/very-pessimistic expected_loss 6.2000",
                "default/very-pessimistic/policy=delayed_aosis choice_probability 1.0000",
                "default/pessimistic expected_loss 6.2000",
                "default/pessimistic/policy=delayed_aosis choice_probability 1.0000",
                "default/optimistic expected_loss 3.0300",
                "default/optimistic/policy=aosis choice_probability 1.0000",
                "default/very-optimistic expected_loss 2.1550",
                "default/very-optimistic/policy=aosis choice_probability 1.0000",
                "default/clairvoyance expected_loss 1.4233",
                "default/clairvoyance value_of_information 4.7067",
                "default/outcome-of-no-controls value_of_information 3.854",
                "default/outcome-of-aosis value_of_information 2.583",
                "default/outcome-of-delayed-aosis value_of_information 2.502",
                "default/outcome-of-stringent value_of_information 0.0000",
                "default/forecast-0.4 expected_loss 5.6716",
                "default/forecast-0.6 expected_loss 4.9904",
                "default/forecast-0.8 expected_loss 4.3092",
                "default/forecast-0.8/says=small forecast_probability 0.213",
                "default/forecast-0.8/says=medium_low forecast_probability 0.287",
                "default/forecast-0.8/says=medium_high forecast_probability 0.360",
                "default/forecast-0.8/says=large forecast_probability 0.140",
                "default/forecast-0.8/says=small/is=small posterior 0.7500",
                "default/outcome=small value_of_control 6.1300",
            ]
        );

    [Fact]
    public async Task The_two_period_problem() =>
        await AssertResultsAsync(
            "decision-sequential",
            [
                "fixed-beliefs expected_loss 6.0487",
                "fixed-beliefs/policy_1=no_controls/policy_2=stabilize expected_loss 6.0487",
                "fixed-beliefs/policy_1=no_controls/policy_2=no_controls expected_loss 6.2023",
                "fixed-beliefs/policy_1=stabilize/policy_2=stabilize expected_loss 6.2053",
                "fixed-beliefs/sensitivity=before_1/diffusivity=before_1 value_of_learning 0.3418",
                "fixed-beliefs/sensitivity=before_1/diffusivity=before_2 value_of_learning 0.3196",
                "fixed-beliefs/sensitivity=before_1/diffusivity=never value_of_learning 0.2043",
                "fixed-beliefs/sensitivity=before_2/diffusivity=before_1 value_of_learning 0.3022",
                "fixed-beliefs/sensitivity=before_2/diffusivity=before_2 value_of_learning 0.2910",
                "fixed-beliefs/sensitivity=before_2/diffusivity=never value_of_learning 0.1780",
                "fixed-beliefs/sensitivity=never/diffusivity=before_1 value_of_learning 0.1742",
                "fixed-beliefs/sensitivity=never/diffusivity=before_2 value_of_learning 0.1671",
                .. DriftFigures("p=0.5/q=0.5", "6.3839", "0.28", "0.68", "0.04", "0.00"),
                .. DriftFigures("p=0.5/q=0.75", "6.2688", "0.32", "0.64", "0.04", "0.00"),
                .. DriftFigures("p=0.75/q=0.5", "6.1908", "0.32", "0.64", "0.04", "0.00"),
                .. DriftFigures("p=0.75/q=0.75", "6.0923", "0.68", "0.28", "0.00", "0.04"),
            ]
        );

    private static string[] DriftFigures(string beliefs, string loss, params string[] chances) =>
        [
            $"drifting-beliefs/{beliefs} expected_loss {loss}",
            $"drifting-beliefs/{beliefs}/policy_1=no_controls choice_probability 1.0000",
            .. Options.Zip(chances, (option, chance) =>
                $"drifting-beliefs/{beliefs}/policy_2={option} choice_probability {chance}"
            ),
        ];

    /// <param name="expected">Each a case, a variable and its rounded value.</param>
    private static async Task AssertResultsAsync(string config, string[] expected)
    {
        using var scratch = new TemporaryFolder();
        Exit exit = await Couple.RunAsync(scratch.Folder, "run", Repository.Config(config), "--out", "out");
        Assert.True(exit.Code == 0, exit.Error);
        var results = File.ReadLines(scratch.PathOf("out", "results.csv"))
            .Skip(1)
            .Select(line => line.Split(','))
            .ToDictionary(row => (row[0], row[1]), row => double.Parse(row[^1], CultureInfo.InvariantCulture));
        Assert.All(expected, figure =>
        {
            string[] words = figure.Split(' ');
            double actual = results[(words[0], words[1])];
            string rounded = words[2];
            int decimals = rounded.Length - rounded.IndexOf('.') - 1;
            Assert.Equal(rounded, actual.ToString($"F{decimals}"));
        });
    }
}
