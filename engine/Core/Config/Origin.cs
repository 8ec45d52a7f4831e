namespace CouplingEngine.Core.Config;

/// <summary>Where a value was written.</summary>
/// <param name="Source">A file, or an option of the command line.</param>
/// <param name="Path">The JSON path within it.</param>
/// <param name="Line">From 1; 0 where there are no lines.</param>
internal sealed record Origin(string Source, string Path = "", int Line = 0)
{
    /// <summary>As in <c>dice.json:12: modules.climate</c>.</summary>
    public override string ToString()
    {
        string line = Line > 0 ? $":{Line}" : "";
        string path = Path.Length > 0 ? $": {Path}" : "";
        return Source + line + path;
    }

    /// <summary>The origin of one member of the object that stands here.</summary>
    internal Origin ForMember(string key) => this with { Path = PathOfMember(key) };

    /// <summary>The origin of one item of the list that stands here.</summary>
    internal Origin ForItem(int index) => this with { Path = $"{Path}[{index}]" };

    private string PathOfMember(string key)
    {
        bool needsQuotes = key.AsSpan().ContainsAny(".[] ");
        if (needsQuotes)
        {
            return $"{Path}[\"{key}\"]";
        }

        return Path.Length == 0 ? key : $"{Path}.{key}";
    }
}
