using System.Diagnostics;
using CouplingEngine.Core.Config;
using MessagePack;

namespace CouplingEngine.Core.External;

/// <summary>The program behind an external module. It runs in its plugin's folder, and through no shell.</summary>
internal sealed class ExternalCommand(string[] words, string folder, TimeSpan timeout)
{
    private readonly Lock _asking = new();

    public TimeSpan Timeout => timeout;

    /// <summary>What the program declares. It is asked once, however many instances there are.</summary>
    public ModuleDescription Description
    {
        get
        {
            lock (_asking)
            {
                return field ??= Describe();
            }
        }
    }

    public ProcessStartInfo StartInfo()
    {
        var start = new ProcessStartInfo(Program(), words[1..])
        {
            WorkingDirectory = folder,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        // Like the contracts, the Python helper comes from the host.
        string helpers = Path.Combine(AppContext.BaseDirectory, "python");
        start.Environment["PYTHONPATH"] = Environment.GetEnvironmentVariable("PYTHONPATH") is { Length: > 0 } others
            ? helpers + Path.PathSeparator + others
            : helpers;
        return start;
    }

    public override string ToString() => $"'{string.Join(' ', words)}'";

    private string Program() =>
        words[0] is "python3" or "python"
        && Environment.GetEnvironmentVariable("COUPLE_PYTHON") is { Length: > 0 } python
            ? python
        : words[0].Contains('/') ? Path.GetFullPath(words[0], folder)
        : words[0];

    private ModuleDescription Describe()
    {
        using var conversation = new ProtocolClient(this);
        string json = conversation.Ask(new() { ["call"] = "describe" }, reply =>
            MessagePackSerializer.ConvertToJson(MessageCodec.Pack(reply))
        );
        return ConfigParser.Parse(json, new Origin($"the declarations of {this}")).Bind<ModuleDescription>();
    }
}
