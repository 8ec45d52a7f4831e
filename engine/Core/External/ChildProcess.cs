using System.Collections.Concurrent;
using System.ComponentModel;
using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Text;

namespace CouplingEngine.Core.External;

/// <summary>
/// A program that ends, with all that it started, when it is disposed or this process ends. Its last error output is
/// kept.
/// </summary>
internal sealed class ChildProcess : IDisposable
{
    private const int MaxErrorLogLength = 2000;
    private const int ReadBufferLength = 1024;
    private const int Sigkill = 9;

    /// <summary>How long to wait for the program to end, or for the last of its error output.</summary>
    private static readonly TimeSpan GracePeriod = TimeSpan.FromSeconds(1);

    /// <summary>The set of the children that have not been killed. The values mean nothing.</summary>
    private static readonly ConcurrentDictionary<ChildProcess, bool> Running = [];

    private readonly Process _process;
    private readonly Thread _errorReader;
    private readonly StringBuilder _errorLog = new();

    static ChildProcess() => AppDomain.CurrentDomain.ProcessExit += (_, _) => KillAll();

    /// <exception cref="Win32Exception">The program cannot be started.</exception>
    public ChildProcess(ProcessStartInfo start)
    {
        _process = Process.Start(start)!;
        Input = _process.StandardInput.BaseStream;
        Output = _process.StandardOutput.BaseStream;
        Running[this] = true;

        StreamReader errorOutput = _process.StandardError;
        _errorReader = new Thread(() => CopyToErrorLog(errorOutput)) { IsBackground = true };
        _errorReader.Start();
    }

    /// <summary>The program's standard input.</summary>
    public Stream Input { get; }

    /// <summary>The program's standard output.</summary>
    public Stream Output { get; }

    public bool HasExited => _process.HasExited;

    public void AppendToErrorLog(ReadOnlySpan<char> text)
    {
        lock (_errorLog)
        {
            _errorLog.Append(text);
            int excess = Math.Max(0, _errorLog.Length - MaxErrorLogLength);
            _errorLog.Remove(0, excess);
        }
    }

    /// <summary>The exit code, if the program ends by itself within the grace period.</summary>
    public int? WaitForExitCode() => _process.WaitForExit(GracePeriod) ? _process.ExitCode : null;

    /// <summary>Ends the program at once.</summary>
    /// <returns>The end of its error output.</returns>
    public string Abort()
    {
        Kill();
        _errorReader.Join(GracePeriod);
        lock (_errorLog)
        {
            string log = _errorLog.ToString().Trim();
            return string.Concat(log.Where(IsPrintable));
        }
    }

    /// <summary>Closes the program's input, which asks it to end, and kills it if it does not.</summary>
    public void Dispose()
    {
        if (Running.ContainsKey(this))
        {
            Input.Dispose();
            _process.WaitForExit(GracePeriod);
            Kill();
        }

        Input.Dispose();
        _process.Dispose();
    }

    private static bool IsPrintable(char letter) => letter is '\n' or '\t' || !char.IsControl(letter);

    private static void KillAll()
    {
        foreach (ChildProcess child in Running.Keys)
        {
            child.Kill();
        }
    }

    private void Kill()
    {
        lock (_process)
        {
            if (!Running.TryRemove(this, out _))
            {
                return;
            }

            _process.Kill(entireProcessTree: true);
            if (!OperatingSystem.IsWindows())
            {
                // A program that has crashed has no tree any more, but what it started is still in its process group,
                // which a negative id stands for.
                _ = SendSignal(-_process.Id, Sigkill);
            }

            _process.WaitForExit(GracePeriod);
        }
    }

    private void CopyToErrorLog(StreamReader errorOutput)
    {
        using (errorOutput)
        {
            Span<char> buffer = stackalloc char[ReadBufferLength];
            int length = errorOutput.Read(buffer);
            while (length > 0)
            {
                AppendToErrorLog(buffer[..length]);
                length = errorOutput.Read(buffer);
            }
        }
    }

    [DllImport("libc", EntryPoint = "kill")]
    private static extern int SendSignal(int processId, int signal);
}
