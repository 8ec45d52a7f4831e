using System.Collections.Concurrent;
using System.ComponentModel;
using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Text;

namespace CouplingEngine.Core.External;

/// <summary>A program that ends, with all that it started, when it is disposed or this process ends. Its last error output is kept.</summary>
internal sealed class ChildProcess : IDisposable
{
    private const int LogLength = 2000,
        Sigkill = 9;
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(1);
    private static readonly ConcurrentDictionary<ChildProcess, bool> Living = [];

    private readonly Process _process;
    private readonly Thread _errorReader;
    private readonly StringBuilder _log = new();

    static ChildProcess() =>
        AppDomain.CurrentDomain.ProcessExit += (_, _) =>
        {
            foreach (ChildProcess child in Living.Keys)
            {
                child.Kill();
            }
        };

    /// <exception cref="Win32Exception">The program cannot be started.</exception>
    public ChildProcess(ProcessStartInfo start)
    {
        _process = Process.Start(start)!;
        (Input, Output) = (_process.StandardInput.BaseStream, _process.StandardOutput.BaseStream);
        Living[this] = true;
        _errorReader = new Thread(ReadErrors) { IsBackground = true };
        _errorReader.Start(_process.StandardError);
    }

    public Stream Input { get; }

    public Stream Output { get; }

    public bool HasExited => _process.HasExited;

    public void Log(ReadOnlySpan<char> text)
    {
        lock (_log)
        {
            _log.Append(text).Remove(0, Math.Max(0, _log.Length - LogLength));
        }
    }

    /// <summary>The exit code, if the program ends by itself within a moment.</summary>
    public int? AwaitExit() => _process.WaitForExit(Grace) ? _process.ExitCode : null;

    /// <summary>Ends the program at once, and gives the end of its error output.</summary>
    public string Abort()
    {
        Kill();
        _errorReader.Join(Grace);
        lock (_log)
        {
            return string.Concat(
                _log.ToString().Trim().Where(letter => letter is '\n' or '\t' || !char.IsControl(letter))
            );
        }
    }

    /// <summary>Closes its input, which asks it to end, and ends it if it does not.</summary>
    public void Dispose()
    {
        if (Living.ContainsKey(this))
        {
            Input.Dispose();
            _process.WaitForExit(Grace);
            Kill();
        }

        Input.Dispose();
        _process.Dispose();
    }

    private void Kill()
    {
        lock (_process)
        {
            if (!Living.TryRemove(this, out _))
            {
                return;
            }

            _process.Kill(entireProcessTree: true);
            if (!OperatingSystem.IsWindows())
            {
                // A program that has crashed has no tree any more, but what it started is still in its process group.
                _ = Signal(-_process.Id, Sigkill);
            }

            _process.WaitForExit(Grace);
        }
    }

    private void ReadErrors(object? stream)
    {
        using var errors = (StreamReader)stream!;
        Span<char> text = stackalloc char[1024];
        for (int length; (length = errors.Read(text)) > 0; )
        {
            Log(text[..length]);
        }
    }

    [DllImport("libc", EntryPoint = "kill")]
    private static extern int Signal(int process, int signal);
}
