using System.Diagnostics;
using CouplingEngine.Core.Config;
using MessagePack;

namespace CouplingEngine.Core.External;

/// <summary>The program behind an external module. It runs in its plugin's folder, and through no shell.</summary>
/// <param name="commandLine">The program, and then its arguments.</param>
internal sealed class ExternalCommand(string[] commandLine, string folder, TimeSpan timeout)
{
    /// <summary>The optional parts of the protocol that this engine has.</summary>
    private static readonly string[] Features = ["dimensions"];

    private readonly Lock _descriptionLock = new();
    private ModuleDescription? _description;

    /// <summary>How long the program may stay silent while a reply is due.</summary>
    public TimeSpan Timeout => timeout;

    /// <summary>What the program declares. It is asked once, however many instances there are.</summary>
    public ModuleDescription GetDescription()
    {
        lock (_descriptionLock)
        {
            _description ??= RequestDescription();
            return _description;
        }
    }

    public ProcessStartInfo CreateStartInfo()
    {
        var start = new ProcessStartInfo(ResolveProgram(), commandLine[1..])
        {
            WorkingDirectory = folder,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        start.Environment["PYTHONPATH"] = PythonPath();
        return start;
    }

    public override string ToString() => $"'{string.Join(' ', commandLine)}'";

    /// <summary>Like the contracts, the Python helper comes from the host, and so goes first.</summary>
    private static string PythonPath()
    {
        string helperFolder = Path.Combine(AppContext.BaseDirectory, "python");
        string? inherited = Environment.GetEnvironmentVariable("PYTHONPATH");
        return string.IsNullOrEmpty(inherited) ? helperFolder : helperFolder + Path.PathSeparator + inherited;
    }

    private string ResolveProgram()
    {
        string program = commandLine[0];
        string? chosenPython = Environment.GetEnvironmentVariable("COUPLE_PYTHON");
        if (program is "python3" or "python" && !string.IsNullOrEmpty(chosenPython))
        {
            return chosenPython;
        }

        return program.Contains('/') ? Path.GetFullPath(program, folder) : program;
    }

    /// <summary>The reply is read by way of JSON, so that it is checked just as a config is.</summary>
    private ModuleDescription RequestDescription()
    {
        using var client = new ProtocolClient(this);
        string json = client.Call(new Message { ["call"] = "describe", ["features"] = Features }, ToJson);
        var origin = new Origin($"the declarations of {this}");
        return ConfigParser.Parse(json, origin).Bind<ModuleDescription>();
    }

    private static string ToJson(Message reply) => MessagePackSerializer.ConvertToJson(MessageCodec.Pack(reply));
}
