using System.Diagnostics;
using System.IO.Compression;
using System.Runtime.InteropServices;
using System.Text.Json.Nodes;
using CouplingEngine.Engine.Tests.Reports;

namespace CouplingEngine.Engine.Tests.Shipping;

public sealed class PluginStoreTests : IDisposable
{
    private const string Name = "CouplingEngine.OldLibrary";
    private readonly TemporaryFolder _scratch = new();

    private static string Fixture => Repository.Built("OldLibrary");

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public async Task A_plugin_is_added_listed_used_and_removed()
    {
        await SucceedsAsync("plugin", "add", Fixture);
        await SucceedsAsync("plugin", "add", Fixture);
        Assert.Matches(
            $@"{Name} +{RunRecord.ProgramVersion} +.*installed.* fixture\.library_version",
            await SucceedsAsync("plugin", "list")
        );
        Assert.EndsWith("serilog_version,1,2000,2", await ResultAsync("fixture.library_version"));
        // A build under way stands in for the installed one, and is no rival.
        await SucceedsAsync("modules", "fixture.library_version", "--plugins", Fixture);

        await SucceedsAsync("plugin", "remove", Name);
        Assert.Empty(Directory.GetFileSystemEntries(_scratch.PathOf("installed")));
    }

    [SkippableTheory]
    [InlineData("plugin/")]
    [InlineData("lib/net10.0/")]
    public async Task A_package_brings_its_managed_and_native_libraries(string root)
    {
        Skip.IfNot(OperatingSystem.IsLinux(), "Builds a library for Linux.");
        await Outside.RunAsync(
            "gcc",
            "-shared",
            "-nostdlib",
            "-o",
            _scratch.PathOf("answer.so"),
            _scratch.Write("answer.c", "double answer(void) { return 42; }")
        );
        string platform = $"linux-{RuntimeInformation.ProcessArchitecture}".ToLowerInvariant();
        string native = $"runtimes/{platform}/native/libanswer.so";
        Dictionary<string, string> files = FixtureUnder(root);
        if (root == "plugin/")
        {
            // As a build lists the native library of a package that the plugin references.
            JsonNode dependencies = JsonNode.Parse(File.ReadAllText(files[$"{root}{Name}.deps.json"]))!;
            dependencies["targets"]![0]![$"{Name}/{RunRecord.ProgramVersion}"]!["runtimeTargets"] = new JsonObject
            {
                [native] = new JsonObject { ["rid"] = platform, ["assetType"] = "native" },
            };
            files[$"{root}{Name}.deps.json"] = _scratch.Write("deps.json", dependencies.ToJsonString());
            files[root + native] = _scratch.PathOf("answer.so");
        }
        else
        {
            files.Remove($"{root}{Name}.deps.json");
            files[native] = _scratch.PathOf("answer.so");
        }

        await SucceedsAsync("plugin", "add", Package(files));
        Assert.EndsWith("answer,1,2000,42", await ResultAsync("fixture.native_answer"));
        Assert.EndsWith("serilog_version,1,2000,2", await ResultAsync("fixture.library_version"));
    }

    [Theory]
    [InlineData("plugin/../../escaped.txt")]
    [InlineData(@"plugin\..\..\escaped.txt")]
    [InlineData("plugin/%2E%2E/%2E%2E/escaped.txt")]
    [InlineData("plugin/SCRATCH/escaped.txt")]
    public Task An_archive_cannot_write_outside_its_folder(string entry) =>
        ChangesNothingAsync(
            "could lead outside",
            "add",
            Package(
                new(FixtureUnder("plugin/"))
                {
                    [entry.Replace("SCRATCH", _scratch.Folder)] = _scratch.Write("text", ""),
                }
            )
        );

    [Fact]
    public async Task A_failed_add_keeps_the_installed_plugin()
    {
        await SucceedsAsync("plugin", "add", Fixture);
        await ChangesNothingAsync("cannot be unpacked", "add", _scratch.Write("text.nupkg", "not an archive"));
        await ChangesNothingAsync(
            "cannot be read",
            "add",
            Package(new() { [$"plugin/{Name}.dll"] = _scratch.Write("text", "not an assembly") })
        );
        await ChangesNothingAsync(
            "holds no plugin",
            "add",
            Directory.CreateDirectory(_scratch.PathOf("empty")).FullName
        );
        await ChangesNothingAsync("cannot be started", "add", Manifest(Name, "other.module"));
        await ChangesNothingAsync("cannot name a plugin", "add", Manifest("../other", "other.module"));
        await ChangesNothingAsync("No plugin '..' is installed", "remove", "..");
    }

    [Theory]
    [InlineData("fixture.library_version", Name)]
    [InlineData("climate.two_layer", "CouplingEngine.Plugins.SimpleClimate")]
    public async Task A_module_name_that_is_taken_is_refused(string module, string owner)
    {
        await SucceedsAsync("plugin", "add", Fixture);
        await ChangesNothingAsync(
            $"'{module}' of Rival is already offered by {owner}",
            "add",
            Manifest("Rival", module)
        );
    }

    [Fact]
    public async Task A_broken_installed_plugin_stops_no_other_run_and_can_be_removed()
    {
        _scratch.Write("installed/Broken/plugin.json", """{ "version": 1, "name": """);
        Exit exit = await CoupleAsync("check", Repository.Config("rceg"));
        Assert.Equal(0, exit.Code);
        Assert.Contains("Broken cannot be read", exit.Error);
        await SucceedsAsync("plugin", "remove", "Broken");
    }

    private static Dictionary<string, string> FixtureUnder(string root) =>
        Directory.GetFiles(Fixture).ToDictionary(file => root + Path.GetFileName(file));

    /// <param name="files">For each entry, the file to fill it from.</param>
    private string Package(Dictionary<string, string> files)
    {
        string path = _scratch.PathOf(Path.GetRandomFileName() + ".nupkg");
        using ZipArchive archive = ZipFile.Open(path, ZipArchiveMode.Create);
        archive.CreateEntry(Name + ".nuspec");
        foreach (var (entry, file) in files)
        {
            archive.CreateEntryFromFile(file, entry);
        }

        return path;
    }

    private string Manifest(string plugin, string module) =>
        Path.GetDirectoryName(
            _scratch.Write(
                "source/plugin.json",
                $$"""
                { "version": 1, "name": "{{plugin}}",
                  "modules": { "{{module}}": { "description": "Missing.", "command": ["./missing"] } } }
                """
            )
        )!;

    private async Task ChangesNothingAsync(string cause, params string[] arguments)
    {
        Directory.CreateDirectory(_scratch.PathOf("temporary"));
        string[] before = Everything();
        Exit exit = await CoupleAsync(["plugin", .. arguments]);
        Assert.Equal(2, exit.Code);
        Assert.Contains(cause, exit.Error);
        Assert.Equal(before, Everything());

        string[] Everything() =>
            [
                .. new DirectoryInfo(_scratch.Folder)
                    .GetFileSystemInfos("*", SearchOption.AllDirectories)
                    .Select(entry => $"{entry.FullName} {(entry as FileInfo)?.LastWriteTimeUtc.Ticks}")
                    .Order(),
            ];
    }

    private async Task<string> ResultAsync(string module)
    {
        await SucceedsAsync(
            "run",
            _scratch.Write(
                "a.json",
                $$"""
                { "version": 1, "time": { "start": 2000, "end": 2000 },
                  "modules": { "m": { "use": "{{module}}" } } }
                """
            ),
            "--no-report"
        );
        return File.ReadLines(_scratch.PathOf("out", "a", "results.csv")).Last();
    }

    private async Task<string> SucceedsAsync(params string[] arguments)
    {
        Exit exit = await CoupleAsync(arguments);
        Assert.True(exit.Code == 0, exit.Error);
        return exit.Output;
    }

    private async Task<Exit> CoupleAsync(params string[] arguments)
    {
        ProcessStartInfo start = Couple.StartInfo(_scratch.Folder, arguments);
        start.Environment["COUPLE_PLUGINS"] = _scratch.PathOf("installed");
        start.Environment["TMPDIR"] = Directory.CreateDirectory(_scratch.PathOf("temporary")).FullName;
        using Process process = Process.Start(start)!;
        return await Couple.FinishAsync(process);
    }
}
