namespace CouplingEngine.Engine.Tests.Questions;

public class StabilityTests
{
    [Fact]
    public async Task The_example_of_Valverde_has_its_three_eigenvalues()
    {
        StudyResult result = await Examples.ResultAsync("stability");

        Assert.Equal([0.9988, 0.9917, 0.8305], Moduli(result), (a, b) => Math.Abs(a - b) < 5e-5);
        Assert.Equal(
            ["climate.temperature_deep", "carbon.carbon_atmosphere", "climate.temperature"],
            result.Tables[0].Rows.Select(row => row[^1].Text)
        );
        Assert.Contains("is stable", result.Summary);
    }

    /// <summary>One box has the eigenvalue 1 − inertia × 4.1/sensitivity, and its tenth power over ten years.</summary>
    [Fact]
    public async Task Modules_on_different_steps_are_judged_over_the_step_that_they_share()
    {
        StudyResult result = await TestEngine.RunAsync(
            "stability",
            "default",
            "modules.carbon.step=10",
            """modules.climate={"use":"climate.one_box","sensitivity":2.05,"inertia":0.1}"""
        );

        Assert.Equal([1 - 10 / 120.0, Math.Pow(0.8, 10)], Moduli(result), (a, b) => Math.Abs(a - b) < 1e-12);
    }

    [Fact]
    public async Task A_step_that_overshoots_is_unstable()
    {
        StudyResult result = await TestEngine.RunAsync(
            "stability",
            "default",
            """modules.climate={"use":"climate.one_box","sensitivity":2.05,"inertia":1.1}"""
        );

        Assert.Equal(1.2, result.Value("spectral_radius"), 1e-12);
        Assert.Contains("is unstable: a disturbance of climate.temperature", result.Summary);
    }

    /// <summary>
    /// The five pools of Maier-Reimer and Hasselmann (1987) decay with their lifetimes, and the first never does.
    /// </summary>
    [Fact]
    public async Task Each_pool_of_a_list_is_a_state()
    {
        StudyResult result = await TestEngine.RunAsync(
            "stability",
            "default",
            "modules.climate=null",
            """modules.carbon={"use":"carbon.impulse_response","preset":"mrh1987","step":1}"""
        );

        Assert.Equal(
            [1, Math.Exp(-1 / 362.9), Math.Exp(-1 / 73.6), Math.Exp(-1 / 17.3), Math.Exp(-1 / 1.9)],
            Moduli(result),
            (a, b) => Math.Abs(a - b) < 1e-12
        );
        Assert.Contains("is neutral", result.Summary);
    }

    [Fact]
    public async Task A_plain_module_is_refused()
    {
        var error = await Assert.ThrowsAsync<InputException>(() =>
            TestEngine.RunAsync("goldstein-forced", "default", "study.kind=stability")
        );

        Assert.Contains("Calibrate a generic module", error.Message);
    }

    private static double[] Moduli(StudyResult result)
    {
        var eigenvalues = result.Rows.Where(row => row.Variable.StartsWith("eigenvalue", StringComparison.Ordinal));
        return [.. eigenvalues.Select(row => row.Value)];
    }
}
