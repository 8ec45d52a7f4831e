using System.Text.Json;
using System.Text.RegularExpressions;
using CouplingEngine.Reports;

namespace CouplingEngine.Engine.Tests.Reports;

public sealed partial class PageTests : IDisposable
{
    private readonly TemporaryFolder _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [SkippableFact]
    public async Task Every_form_of_chart_is_drawn_and_markup_stays_text()
    {
        new RunFolder(_scratch.Folder).Write(
            Gallery.Run(Gallery.Result(1), Gallery.Result(2), new StudyResult(Outcome.Failed, "It broke."))
        );
        string page = await DrawnAsync(_scratch.Folder);

        // Seven plots of the gallery, and that of any variable.
        Assert.Equal(8, Regex.Count(page, "js-plotly-plot"));
        Assert.All(
            [
                "class=\"js-line\"",
                "class=\"trace bars\"",
                "<image",
                "class=\"contourlevel\"",
                "class=\"node diamond\"",
                "It broke.",
            ],
            part => Assert.Contains(part, page)
        );
        Assert.Contains("<h1>&lt;/script&gt;&lt;b&gt;</h1>", page);
        Assert.Matches("class=\"legendtext\"[^>]*>&lt;/script&gt;&lt;b&gt;<", page);
        Assert.DoesNotMatch("<b>|font-weight: ?bold", page);
    }

    [SkippableFact]
    public async Task The_command_compares_finished_runs_that_had_no_report()
    {
        string example = JsonSerializer.Serialize(Repository.Config("dice2016r"));
        string cases = $$"""{ "version": 1, "extends": {{example}}, "cases": { "{{Gallery.Markup}}": {} } }""";

        await SucceedAsync(
            "run",
            _scratch.Write("named.json", cases),
            "--case",
            Gallery.Markup,
            "--out",
            "first",
            "--no-report"
        );
        await SucceedAsync("run", Repository.Config("oracle-simple"), "--out", "second", "--no-report");
        await SucceedAsync("report", "first", "second");
        string page = await DrawnAsync(_scratch.PathOf("out", "comparison"));

        Assert.All(
            [
                "first: &lt;/script&gt;&lt;b&gt;",
                "Social cost of carbon",
                "The bounds closing",
                "against business as usual",
                "Cuts",
                "emissions_total",
                "SHA-256",
            ],
            part => Assert.Contains(part, page)
        );
        Assert.False(File.Exists(_scratch.PathOf("first", Report.FileName)));
    }

    [SkippableFact]
    public async Task Warming_in_kelvin_and_in_celsius_shares_a_chart()
    {
        new RunFolder(_scratch.Folder).Write(Gallery.Run(Warming("K"), Warming("degC")));

        Assert.Equal(1, Regex.Count(await DrawnAsync(_scratch.Folder), "<h3>Warming</h3>"));

        static StudyResult Warming(string unit) =>
            new(Outcome.Done, "")
            {
                Charts = [new("Warming") { Y = new Axis("", unit), Traces = [Trace.Line("", [0, 1], [0, 1])] }],
            };
    }

    [Fact]
    public void A_rebuilt_report_is_the_same_and_goes_with_its_run()
    {
        var folder = new RunFolder(_scratch.Folder);
        folder.Write(Gallery.Run(Gallery.Result(1)));
        byte[] first = File.ReadAllBytes(_scratch.PathOf(Report.FileName));

        Assert.True(first.SequenceEqual(File.ReadAllBytes(Report.Rebuild([_scratch.Folder], _scratch.Folder))));

        folder.Write(Gallery.Run(Gallery.Result(2)), report: false);
        Report.Rebuild([_scratch.Folder], _scratch.Folder);
        folder.Write(Gallery.Run(Gallery.Result(3)), report: false);
        Assert.False(File.Exists(_scratch.PathOf(Report.FileName)));
    }

    [Theory]
    [InlineData("charts.json", """{ "version": 2 }""", "newer than this program")]
    [InlineData("run.json", "{", "run.json:1")]
    [InlineData("charts.json", null, "holds no finished run: there is no charts.json")]
    public void A_damaged_run_is_refused(string file, string? text, string message)
    {
        new RunFolder(_scratch.Folder).Write(Gallery.Run(Gallery.Result(1)), report: false);
        File.Delete(_scratch.PathOf(file));
        if (text is not null)
        {
            _scratch.Write(file, text);
        }

        var error = Assert.Throws<InputException>(() => Report.Rebuild([_scratch.Folder], _scratch.Folder));

        Assert.Contains(message, error.Message);
    }

    /// <summary>The page's main element, without the attributes in which Plotly keeps its labels' source.</summary>
    internal static async Task<string> DrawnAsync(string folder)
    {
        var (page, console) = await Outside.OpenInChromiumAsync(Path.Combine(folder, Report.FileName));
        Assert.Empty(console);
        Assert.Contains("<body data-state=\"drawn\">", page);

        int start = page.IndexOf("<main>", StringComparison.Ordinal);
        int end = page.IndexOf("</main>", StringComparison.Ordinal);
        return Unformatted().Replace(page[start..end], "");
    }

    private async Task SucceedAsync(params string[] arguments)
    {
        Exit exit = await Couple.RunAsync(_scratch.Folder, arguments);
        Assert.True(exit.Code == 0, exit.Error);
    }

    [GeneratedRegex(" data-unformatted=\"[^\"]*\"")]
    private static partial Regex Unformatted();
}
