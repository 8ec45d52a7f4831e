using System.IO.Compression;

namespace CouplingEngine.Engine.Tests.Shipping;

/// <summary>The product as a stranger gets it, outside the checkout.</summary>
public sealed class InstallTests(Release release) : IClassFixture<Release>, IDisposable
{
    private readonly Newcomer _user = new();

    public void Dispose() => _user.Dispose();

    [SkippableFact]
    public async Task The_tool_installs_from_a_clone_and_runs_a_coupled_example()
    {
        await release.PackagesAsync();
        await release.Builder.TypeAsync(Release.Command("dotnet tool install (?=.*artifacts)"), "CouplingEngine");
        await release.Builder.TypeAsync(
            "couple examples oracle-simple && couple run oracle-simple.json --case temperature-2.5"
        );
        Assert.InRange(release.Builder.Results("oracle-simple", "temperature").Max(), 2.49, 2.5);

        string commit = (await release.Builder.TypeAsync("git rev-parse HEAD", "CouplingEngine")).Trim();
        string record = File.ReadAllText(release.Builder.Scratch.PathOf("out", "oracle-simple", "run.json"));
        Assert.Equal(commit, TestEngine.Json(record)["commit"]?.Text);
        Assert.Equal(
            $"{RunRecord.ProgramVersion}+{commit}",
            (await release.Builder.TypeAsync("couple --version")).Trim()
        );
    }

    [SkippableFact]
    public async Task Every_package_holds_the_license_and_the_notices()
    {
        string[] packages = Directory.GetFiles(await release.PackagesAsync(), "*.nupkg");
        Assert.NotEmpty(packages);
        foreach (string package in packages)
        {
            using ZipArchive archive = ZipFile.OpenRead(package);
            Assert.NotNull(archive.GetEntry("LICENSE"));
            Assert.NotNull(archive.GetEntry("NOTICES.md"));
        }
    }

    [SkippableFact]
    public async Task The_tool_installs_from_its_packages_and_runs_an_example_with_its_data()
    {
        await InstallAsync();
        await _user.TypeAsync("couple examples dice-fair && couple run dice-fair.json --case below-2.5");
        Assert.Equal(2.5, _user.Results("dice-fair", "temperature").Max(), 1e-6);
    }

    [SkippableFact]
    public async Task The_authors_guide_works_as_written()
    {
        await Python.RequireAsync();
        await InstallAsync();
        await _user.FollowAsync(ManualPage.Named("plugins.md"), afterSaving: SupplyBmiModel);

        double[] warming = _user.Results("dice2016r", "temperature");
        double[] loss = _user.Results("dice2016r", "loss_share");
        Assert.Equal(100, loss.Length);
        Assert.All(warming.Zip(loss), period =>
            Assert.Equal(1 - Math.Exp(-Math.Pow(period.First / 18, 2)), period.Second, 1e-9)
        );
        Assert.True(Assert.Single(_user.Results("my-scc", "scc_mean_3pct")) > 0);
    }

    [SkippableFact]
    public async Task A_program_builds_on_the_contracts_and_testing_packages()
    {
        string packages = await release.PackagesAsync();
        string contracts = Assert.Single(Directory.GetFiles(packages, "CouplingEngine.Contracts.*.nupkg"));
        using (ZipArchive archive = ZipFile.OpenRead(contracts))
        {
            Assert.NotNull(archive.GetEntry("lib/net10.0/CouplingEngine.Contracts.xml"));
        }

        string cacheListing = await _user.TypeAsync("dotnet nuget locals global-packages --list");
        _user.Scratch.Write("Author/nuget.config", NugetConfig(packages, cache: cacheListing.Split(": ")[^1].Trim()));
        _user.Scratch.Write("Author/Author.csproj", AuthorsProject(restoreTo: _user.Scratch.PathOf("packages")));
        _user.Scratch.Write(
            "Author/Program.cs",
            """CouplingEngine.Testing.Conformance.Verify<Climate>(); Console.WriteLine("It conforms.");"""
        );

        Assert.Contains("It conforms.", await _user.TypeAsync("dotnet run", "Author"));
    }

    /// <summary>Our packages come from this release alone, and all others from the machine's cache.</summary>
    private static string NugetConfig(string packages, string cache) =>
        $"""
            <configuration>
              <packageSources>
                <clear />
                <add key="release" value="{packages}" />
                <add key="others" value="{cache}" />
              </packageSources>
              <packageSourceMapping>
                <clear />
                <packageSource key="release"><package pattern="CouplingEngine.*" /></packageSource>
                <packageSource key="others"><package pattern="*" /></packageSource>
              </packageSourceMapping>
            </configuration>
            """;

    /// <param name="restoreTo">
    /// A folder of the test's own, so that our packages get into no cache that outlives it.
    /// </param>
    private static string AuthorsProject(string restoreTo)
    {
        string template = Repository.PathOf("plugins", "Template");
        return $"""
            <Project Sdk="Microsoft.NET.Sdk">
              <PropertyGroup>
                <OutputType>Exe</OutputType>
                <TargetFramework>net10.0</TargetFramework>
                <ImplicitUsings>enable</ImplicitUsings>
                <RestorePackagesPath>{restoreTo}</RestorePackagesPath>
                <NuGetAudit>false</NuGetAudit>
              </PropertyGroup>
              <ItemGroup>
                <PackageReference Include="CouplingEngine.Testing" Version="*" />
                <None Include="{template}/presets/**" LinkBase="presets" CopyToOutputDirectory="Always" />
                <Compile Include="{template}/Climate.cs" />
              </ItemGroup>
            </Project>
            """;
    }

    /// <summary>
    /// The model with the Basic Model Interface is the reader's own, and lies beside the script that wraps it.
    /// </summary>
    private static void SupplyBmiModel(string savedFile)
    {
        if (File.ReadAllText(savedFile).Contains("from slab import"))
        {
            string model = Repository.PathOf("tests", "Engine.Tests", "Shipping", "slab.py");
            File.Copy(model, Path.Combine(Path.GetDirectoryName(savedFile)!, "slab.py"));
        }
    }

    private async Task InstallAsync()
    {
        await _user.TypeAsync($"mkdir given && cp '{await release.PackagesAsync()}'/CouplingEngine.Tool.*.nupkg given");
        await _user.TypeAsync(Release.Command("dotnet tool install (?!.*artifacts)"), "given");
    }
}
