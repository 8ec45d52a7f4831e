using System.Text.Json;
using CouplingEngine.Core.Config;

namespace CouplingEngine.Reports;

/// <summary>
/// <c>charts.json</c>: what a report needs beyond <c>run.json</c> and <c>results.csv</c>, so that it can be built later.
/// It is written member by member because every run writes it, and a serializer is slow to start.
/// </summary>
internal sealed class ChartFile(Utf8JsonWriter json)
{
    public const string FileName = "charts.json";
    public const int Version = 1;

    public static OutputFile Of(RunRecord run) => new(FileName, stream =>
        {
            using var json = new Utf8JsonWriter(stream);
            new ChartFile(json).Write(run);
        });

    private void Write(RunRecord run)
    {
        json.WriteStartObject();
        json.WriteNumber("version", Version);
        json.WriteObjects("cases", run.Cases, studyCase =>
        {
            json.WriteString("name", studyCase.Name);
            json.WriteObjects("headline", studyCase.Result.Headline, Write);
            json.WriteObjects("charts", studyCase.Result.Charts, Write);
            Object("modules", studyCase.Model is { } model ? ModuleDiagram.Of(model) : null, Write);
        });
        json.WriteEndObject();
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
        Object("x", chart.X, Write);
        Object("y", chart.Y, Write);
        json.WriteObjects("traces", chart.Traces, Write);
        Object("surface", chart.Surface, Write);
        Object("table", chart.Table, Write);
        Object("diagram", chart.Diagram, Write);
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
        Object("quantity", surface.Quantity, Write);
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
                if (cell.Text is null)
                {
                    json.WriteNumberOrNull(cell.Number);
                }
                else
                {
                    json.WriteStringValue(cell.Text);
                }
            }

            json.WriteEndArray();
        }

        json.WriteEndArray();
    }

    private void Write(Diagram diagram)
    {
        json.WriteObjects("nodes", diagram.Nodes, node =>
        {
            json.WriteString("id", node.Id);
            json.WriteString("label", node.Label);
            json.WriteString("detail", node.Detail);
            json.WriteString("shape", Binder.KeyOf(node.Shape.ToString()));
        });
        json.WriteObjects("arrows", diagram.Arrows, arrow =>
        {
            json.WriteString("from", arrow.From);
            json.WriteString("to", arrow.To);
            json.WriteString("label", arrow.Label);
            json.WriteBoolean("dashed", arrow.Dashed);
        });
    }

    private void Object<T>(string name, T? item, Action<T> members)
        where T : class
    {
        if (item is not null)
        {
            json.WriteStartObject(name);
            members(item);
            json.WriteEndObject();
        }
    }
}
