namespace CouplingEngine.Engine.Tests.Host;

public class ProgramBuildTests
{
    [Theory]
    [InlineData("1.1.0", "abc", false)]
    [InlineData("1.1.0", null, false)]
    [InlineData("1.1.0", "def", true)]
    [InlineData("1.1.0", "abc.modified", true)]
    [InlineData("1.2.0", "abc", true)]
    [InlineData("1.2.0", null, true)]
    public void Builds_differ_by_version_or_by_known_commits(string version, string? commit, bool differs)
    {
        var build = new ProgramBuild("1.1.0", "abc");
        var other = new ProgramBuild(version, commit);

        Assert.Equal(differs, build.DiffersFrom(other));
        Assert.Equal(differs, other.DiffersFrom(build));
    }

    [Fact]
    public void The_identity_of_a_run_names_a_change_of_commit()
    {
        var before = new RunIdentity(TestEngine.Json("""{ "program": "1.1.0", "commit": "abc" }"""));
        var after = new RunIdentity(TestEngine.Json("""{ "program": "1.1.0", "commit": "def" }"""));

        Assert.Equal("the version of couple was 1.1.0+abc and is now 1.1.0+def", after.ChangeSince(before));
    }
}
