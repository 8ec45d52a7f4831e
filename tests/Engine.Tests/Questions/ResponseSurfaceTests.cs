namespace CouplingEngine.Engine.Tests.Questions;

public class ResponseSurfaceTests
{
    [Fact]
    public async Task A_design_of_one_point_names_its_error_as_the_worst()
    {
        const string OnePoint = """study.over={ "modules.climate.sensitivity": [3] }""";

        StudyResult result = await TestEngine.RunAsync("calibrate-to-udeb", "one-box", OnePoint);

        string[] names = [.. result.Headline.Select(row => row.Variable)];
        Assert.Equal(["inertia_lowest", "inertia_highest", "temperature_validation_rmse_worst"], names);
        Assert.Equal(result.Value("inertia_lowest"), result.Value("inertia_highest"));
    }
}
