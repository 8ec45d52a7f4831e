using System.Text.Json;
using CouplingEngine.Core.Config;

namespace CouplingEngine.Reports;

/// <summary>
/// <c>charts.json</c>: what a report needs beyond <c>run.json</c> and <c>results.csv</c>, so that it can be built
/// later. It is written member by member because every run writes it, and a serializer is slow to start.
/// </summary>
internal sealed class ChartFile(Utf8JsonWriter json, ChartThinning thinning)
{
    public const string FileName = "charts.json";
    public const int Version = 1;

    private const string CountriesKey = "countries";

    /// <summary>Whether any chart in such a file is drawn on the outlines of countries.</summary>
    public static bool NamesCountries(byte[] file)
    {
        var reader = new Utf8JsonReader(file);
        while (reader.Read())
        {
            if (reader.TokenType == JsonTokenType.PropertyName && reader.ValueTextEquals(CountriesKey))
            {
                return true;
            }
        }

        return false;
    }

    public static OutputFile Of(RunRecord run) => new(FileName, stream => WriteFile(stream, run));

    private static void WriteFile(Stream stream, RunRecord run)
    {
        var thinning = new ChartThinning(run.Cases.SelectMany(studyCase => studyCase.Result.Charts));
        using var json = new Utf8JsonWriter(stream);
        json.WriteStartObject();
        json.WriteNumber("version", Version);
        json.WriteObjects("cases", run.Cases, new ChartFile(json, thinning).Write);
        json.WriteEndObject();
    }

    private void Write(CaseResult studyCase)
    {
        Diagram? modules = studyCase.Model is null ? null : ModuleDiagram.Draw(studyCase.Model);
        json.WriteString("name", studyCase.Name);
        json.WriteObjects("headline", studyCase.Result.Headline, Write);
        json.WriteObjects("charts", studyCase.Result.Charts.Select(thinning.Apply), Write);
        json.WriteObjectIfAny("modules", modules, Write);
    }

    private void Write(ResultRow row)
    {
        json.WriteString("variable", row.Variable);
        json.WriteString("unit", row.Unit);
        json.WriteString("subcase", row.Subcase);
        json.WriteString("label", row.Label);
        json.WritePropertyName("year");
        json.WriteNumberOrNull(row.Year);
        json.WritePropertyName("value");
        json.WriteNumberOrNull(row.Value);
    }

    private void Write(Chart chart)
    {
        json.WriteString("title", chart.Title);
        json.WriteString("caption", chart.Caption);
        json.WriteObjectIfAny("x", chart.X, Write);
        json.WriteObjectIfAny("y", chart.Y, Write);
        json.WriteObjects("traces", chart.Traces, Write);
        json.WriteObjectIfAny("surface", chart.Surface, Write);
        json.WriteObjectIfAny("table", chart.Table, Write);
        json.WriteObjectIfAny("diagram", chart.Diagram, Write);
        json.WriteObjectIfAny("by_label", chart.ByLabel, Write);
    }

    private void Write(LabeledValues labeled)
    {
        json.WriteString("view", Binder.KeyOf(labeled.View.ToString()));
        json.WriteString("dimension", labeled.Dimension);
        json.WriteTexts("labels", labeled.Labels);
        json.WriteNumbers("years", labeled.Years.Select(year => (double)year));

        // A gain is a small difference of large values, and needs all their digits.
        IEnumerable<double> values = labeled.Values.SelectMany(ofLabel => ofLabel);
        json.WriteNumbers("values", labeled.View == LabelView.Paths ? values.Select(ChartThinning.Round) : values);
        if (labeled.Countries.Length > 0)
        {
            json.WriteTexts(CountriesKey, labeled.Countries.Select(codes => string.Join(' ', codes)));
        }

        json.WriteObjectIfAny("yardstick", labeled.Yardstick, Write);
    }

    private void Write(Yardstick yardstick)
    {
        json.WriteString("variable", yardstick.Variable);
        json.WriteString("definition", yardstick.Definition);
        json.WriteStartObject("keys");
        foreach (var (key, digest) in yardstick.Keys)
        {
            json.WriteString(key, digest);
        }

        json.WriteEndObject();
    }

    private void Write(Axis axis)
    {
        json.WriteString("label", axis.Label);
        json.WriteString("unit", axis.Unit);
        json.WriteBoolean("logarithmic", axis.Logarithmic);
    }

    private void Write(Trace trace)
    {
        json.WriteString("mark", Binder.KeyOf(trace.Mark.ToString()));
        json.WriteString("name", trace.Name);
        json.WriteBoolean("reference", trace.IsReference);
        json.WriteNumbers("x", trace.X);
        json.WriteNumbers("y", trace.Y);
        json.WriteNumbers("ends", trace.Ends);
        json.WriteTexts("labels", trace.Labels);
    }

    private void Write(Surface surface)
    {
        json.WriteObjectIfAny("quantity", surface.Quantity, Write);
        json.WriteBoolean("map", surface.IsMap);
        json.WriteNumbers("x", surface.X);
        json.WriteNumbers("y", surface.Y);
        json.WriteNumbers("values", surface.Values);
        json.WriteNumbers("levels", surface.Levels);
    }

    private void Write(Table table)
    {
        json.WriteTexts("columns", table.Columns);
        json.WriteStartArray("rows");
        foreach (Cell[] row in table.Rows)
        {
            json.WriteStartArray();
            foreach (Cell cell in row)
            {
                Write(cell);
            }

            json.WriteEndArray();
        }

        json.WriteEndArray();
    }

    private void Write(Cell cell)
    {
        if (cell.Text is null)
        {
            json.WriteNumberOrNull(cell.Number);
        }
        else
        {
            json.WriteStringValue(cell.Text);
        }
    }

    private void Write(Diagram diagram)
    {
        json.WriteObjects("nodes", diagram.Nodes, Write);
        json.WriteObjects("arrows", diagram.Arrows, Write);
    }

    private void Write(DiagramNode node)
    {
        json.WriteString("id", node.Id);
        json.WriteString("label", node.Label);
        json.WriteString("detail", node.Detail);
        json.WriteString("shape", Binder.KeyOf(node.Shape.ToString()));
    }

    private void Write(DiagramArrow arrow)
    {
        json.WriteString("from", arrow.From);
        json.WriteString("to", arrow.To);
        json.WriteString("label", arrow.Label);
        json.WriteBoolean("dashed", arrow.Dashed);
    }
}
