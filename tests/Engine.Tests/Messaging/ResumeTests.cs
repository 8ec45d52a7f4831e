using System.Diagnostics;

namespace CouplingEngine.Engine.Tests.Messaging;

public sealed class ResumeTests : IDisposable
{
    private const int Count = 12;
    private readonly Cluster _cluster = new();

    private string JournalPath => _cluster.Scratch.PathOf("out", "journal.bin");

    public void Dispose() => _cluster.Dispose();

    [SkippableTheory]
    [InlineData("TERM")]
    [InlineData("KILL")]
    public async Task A_stopped_run_continues_without_repeating_finished_work(string signal)
    {
        string[] run = [_cluster.Chores(Count, 0.1), "--threads", "1"];
        WatchedProcess first = await InterruptedAsync(run, signal);
        WatchedProcess second = _cluster.Run([.. run, "--resume"]);
        await second.ExitsAsync(0);

        _cluster.AssertChoresDone(Count);
        // One chore was under way, and the reply of the one before may not have reached the journal.
        Assert.InRange(Chores(first).Intersect(Chores(second)).Count(), 0, 2);
        Assert.False(File.Exists(JournalPath));

        WatchedProcess third = _cluster.Run([.. run, "--resume"]);
        await third.ExitsAsync(0);
        Assert.Empty(Chores(third));
    }

    [SkippableTheory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task A_torn_last_record_is_dropped(bool isCutShort)
    {
        string[] run = [_cluster.Chores(Count, 0.1), "--threads", "1"];
        await InterruptedAsync(run, "KILL");
        byte[] journal = File.ReadAllBytes(JournalPath);
        File.WriteAllBytes(JournalPath, isCutShort ? journal[..^3] : [.. journal[..^3], 1, 2, 3]);

        WatchedProcess resumed = _cluster.Run([.. run, "--resume"]);
        await resumed.ExitsAsync(0);
        Assert.Contains("a torn last record is dropped", resumed.Output);
        Assert.DoesNotContain("chore 1", resumed.Lines);
        _cluster.AssertChoresDone(Count);
    }

    [SkippableFact]
    public async Task A_run_that_cannot_write_says_so_and_continues_later()
    {
        Skip.If(OperatingSystem.IsWindows(), "The size of files is limited with ulimit.");
        ProcessStartInfo start = Couple.StartInfo(
            _cluster.Scratch.Folder,
            "run",
            _cluster.Chores(30, 0),
            "--out",
            "out",
            "--no-report",
            "--plugins",
            Repository.Built("FaultInjector")
        );
        var limited = new ProcessStartInfo(
            "sh",
            ["-c", "trap '' XFSZ; ulimit -f 6; exec \"$@\"", "sh", start.FileName, .. start.ArgumentList]
        )
        {
            WorkingDirectory = start.WorkingDirectory,
        };
        // The runtime otherwise maps its code through a large file.
        limited.Environment["DOTNET_EnableWriteXorExecute"] = "0";
        using var first = new WatchedProcess(limited);
        await first.ExitsAsync(1);
        Assert.Matches("Cannot write the journal .* Make room, and continue with --resume", first.Output);

        WatchedProcess second = _cluster.Run([_cluster.Chores(30, 0), "--resume"]);
        await second.ExitsAsync(0);
        Assert.InRange(Chores(second).Count(), 1, 29);
        _cluster.AssertChoresDone(30);
    }

    [SkippableFact]
    public async Task A_change_of_config_file_or_plugin_is_refused_by_name_and_loses_nothing()
    {
        string plugin = Directory.CreateDirectory(_cluster.Scratch.PathOf("plugin")).FullName;
        string preset = """{ "version": 1, "use": "fixture.library_version" }""";
        Array.ForEach(Directory.GetFiles(Repository.Built("OldLibrary")), file =>
            File.Copy(file, Path.Combine(plugin, Path.GetFileName(file)))
        );
        _cluster.Scratch.Write("mine.json", preset);
        string[] run =
        [
            _cluster.Chores(Count, 0.1),
            "--threads",
            "1",
            "--plugins",
            plugin,
            "--set",
            "modules.other.preset=mine.json",
        ];
        await InterruptedAsync(run, "KILL");

        await RefusedAsync(
            [.. run, "--set", "modules.chore.seconds=0"],
            "modules.chore.seconds was absent and is now 0"
        );
        _cluster.Scratch.Write("mine.json", preset + " ");
        await RefusedAsync(run, "mine.json has changed");
        _cluster.Scratch.Write("mine.json", preset);
        string added = _cluster.Scratch.Write("plugin/table.csv", "1");
        await RefusedAsync(run, "the plugin CouplingEngine.OldLibrary has changed");
        File.Delete(added);

        WatchedProcess resumed = _cluster.Run([.. run, "--resume"]);
        await resumed.ExitsAsync(0);
        Assert.DoesNotContain("chore 1", resumed.Lines);
    }

    [SkippableFact]
    public async Task Forgetting_resume_once_loses_nothing()
    {
        string[] run = [_cluster.Chores(Count, 0.1), "--threads", "1"];
        await InterruptedAsync(run, "KILL", after: 9);
        Assert.Contains("holds an unfinished run", (await InterruptedAsync(run, "KILL", after: 2)).Output);

        WatchedProcess resumed = _cluster.Run([.. run, "--resume"]);
        await resumed.ExitsAsync(0);
        Assert.DoesNotContain("chore 7", resumed.Lines);
        Assert.Empty(Directory.GetFiles(_cluster.Scratch.PathOf("out"), "journal*"));
    }

    [Fact]
    public async Task Two_runs_cannot_share_a_folder()
    {
        await _cluster.Run([_cluster.Chores(2, 100)]).SaysAsync("chore");
        WatchedProcess second = _cluster.Run([_cluster.Chores(3, 0)]);
        await second.ExitsAsync(2);
        Assert.Contains("Another run is using the output folder", second.Output);
    }

    private static IEnumerable<string> Chores(WatchedProcess process) =>
        process.Lines.Where(line => line.StartsWith("chore ", StringComparison.Ordinal));

    private async Task<WatchedProcess> InterruptedAsync(string[] run, string signal, int after = 6)
    {
        WatchedProcess process = _cluster.Run(run);
        await process.SaysAsync("chore ", after);
        process.Signal(signal);
        await process.ExitsAsync(signal == "KILL" ? 137 : 130);
        return process;
    }

    private async Task RefusedAsync(string[] run, string change)
    {
        WatchedProcess process = _cluster.Run([.. run, "--resume"]);
        await process.ExitsAsync(2);
        Assert.Contains(change, process.Output);
    }
}
