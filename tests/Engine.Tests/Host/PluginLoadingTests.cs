using System.Reflection.Metadata;
using System.Reflection.Metadata.Ecma335;
using System.Reflection.PortableExecutable;
using CouplingEngine.Core.Plugins;

namespace CouplingEngine.Engine.Tests.Host;

public sealed class PluginLoadingTests : IDisposable
{
    // On one line, since a test asserts the line of an error.
    private const string ConfigText =
        """{ "version": 1, "time": { "start": 2000, "end": 2000 }, """
        + """ "modules": { "m": { "use": "fixture.library_version" } } }""";

    private readonly TemporaryFolder _scratch = new();

    private string Config => _scratch.Write("a.json", ConfigText);

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public async Task A_plugin_keeps_its_own_version_of_a_library_that_the_host_has_too()
    {
        RunRecord run = await Experiment
            .Load(Config, catalog: ModuleCatalog.Discover(Repository.Built("OldLibrary")))
            .RunAsync();

        Assert.Equal(2, run.Cases[0].Result.Value("serilog_version", 2000));
        Assert.Equal(4, typeof(Serilog.Log).Assembly.GetName().Version!.Major);
    }

    [Fact]
    public void A_plugin_for_newer_contracts_is_refused_before_it_loads()
    {
        string assembly = Install("future");
        byte[] bytes = File.ReadAllBytes(assembly);
        using (var image = new PEReader(new MemoryStream(bytes)))
        {
            MetadataReader metadata = image.GetMetadataReader();
            int row = metadata
                .AssemblyReferences.TakeWhile(handle =>
                    metadata.GetString(metadata.GetAssemblyReference(handle).Name) != "CouplingEngine.Contracts"
                )
                .Count();
            // A row of this table begins with the major and the minor version, two bytes each.
            int tableStart =
                image.PEHeaders.MetadataStartOffset + metadata.GetTableMetadataOffset(TableIndex.AssemblyRef);
            int rowStart = tableStart + row * metadata.GetTableRowSize(TableIndex.AssemblyRef);
            bytes[rowStart + 2] = 99;
        }

        File.WriteAllBytes(assembly, bytes);

        Assert.Matches(@"a\.json:1: modules\.m\.use: .* built for contracts 1\.99.* Update couple", Refusal());
    }

    [Fact]
    public void A_broken_plugin_troubles_only_the_runs_that_need_it()
    {
        File.WriteAllText(Install("broken"), "not an assembly");

        Assert.Matches("unknown module.* The plugin in .*broken cannot be read.* Rebuild or remove it", Refusal());
        Assert.NotEmpty(
            Experiment.Load(Repository.Config("rceg"), catalog: ModuleCatalog.Discover(_scratch.Folder)).Cases
        );
    }

    [Fact]
    public void Two_plugins_cannot_claim_one_name()
    {
        Install("one");
        Install("two");

        Assert.Matches("is offered by .*(one|two) and by .*(one|two)", Refusal());
    }

    private string Refusal() =>
        Assert
            .Throws<InputException>(() => Experiment.Load(Config, catalog: ModuleCatalog.Discover(_scratch.Folder)))
            .Message;

    private string Install(string folder)
    {
        Directory.CreateDirectory(_scratch.PathOf(folder));
        foreach (string file in Directory.GetFiles(Repository.Built("OldLibrary")))
        {
            File.Copy(file, _scratch.PathOf(folder, Path.GetFileName(file)));
        }

        return _scratch.PathOf(folder, "CouplingEngine.OldLibrary.dll");
    }
}
