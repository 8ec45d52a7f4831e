namespace CouplingEngine.Core.Config;

/// <summary>Where a value was written.</summary>
/// <param name="Source">A file, or an option of the command line.</param>
/// <param name="Path">The JSON path within it.</param>
/// <param name="Line">From 1; 0 where there are no lines.</param>
internal sealed record Origin(string Source, string Path = "", int Line = 0)
{
    public override string ToString() => Source + (Line > 0 ? $":{Line}" : "") + (Path.Length > 0 ? $": {Path}" : "");

    internal Origin Member(string key) =>
        this with
        {
            Path =
                key.AsSpan().ContainsAny(".[] ") ? $"{Path}[\"{key}\"]"
                : Path.Length == 0 ? key
                : $"{Path}.{key}",
        };
}
