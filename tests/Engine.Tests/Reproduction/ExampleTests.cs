namespace CouplingEngine.Engine.Tests.Reproduction;

/// <summary>Every config in <c>configs</c>.</summary>
public class ExampleTests
{
    /// <summary>These follow Drouet et al. (2004), whose policy breaks its limit, and so they warn.</summary>
    private static readonly string[] PapersMethod = ["oracle-goldstein", "oracle-goldstein-variants"];

    public static TheoryData<string> Names { get; } = [.. Examples.Names];

    [Theory]
    [MemberData(nameof(Names))]
    public void An_example_is_valid_and_says_first_how_long_it_takes(string name)
    {
        Assert.NotEmpty(Experiment.Load(Repository.Config(name)).Cases);

        var openingComments = File.ReadLines(Repository.Config(name))
            .TakeWhile(line => line.StartsWith("//", StringComparison.Ordinal))
            .Select(line => line[2..].Trim());
        Assert.Matches(@"(?i)takes? .*(second|minute|\d s\b)", string.Join(' ', openingComments));
    }

    [Theory]
    [Trait("Category", "Reproduction")]
    [MemberData(nameof(Names))]
    public async Task An_example_runs_without_a_warning(string name)
    {
        foreach (CaseResult studyCase in await Examples.AllCasesAsync(name))
        {
            StudyResult result = studyCase.Result;
            Assert.True(result.Outcome == Outcome.Done, $"{studyCase.Name}: {result.Summary}");
            if (!PapersMethod.Contains(name))
            {
                Assert.Empty(result.Warnings);
            }
        }
    }
}
