using System.Buffers.Binary;
using System.Collections.Concurrent;
using System.ComponentModel;
using System.Diagnostics;
using System.Text;

namespace CouplingEngine.Core.External;

/// <summary>An external program could not answer. The message names it, and holds its last error output.</summary>
internal sealed class ExternalException(string message) : Exception(message);

/// <summary>Calls and replies on the standard streams of one program, as docs/protocol.md defines them. Any failure ends the program.</summary>
internal sealed class ProtocolClient : IDisposable
{
    private const string Greeting = "couple-protocol ",
        Version = "1";

    /// <summary>Four letters of text read as a length above this, and so are noticed at once.</summary>
    private const int LongestMessage = 128 << 20;

    private const int LongestPreamble = 1 << 20;
    private static readonly TimeSpan Glance = TimeSpan.FromMilliseconds(250);

    private readonly ExternalCommand _command;
    private readonly ChildProcess _child;

    /// <summary>Messages, and last the exception that ended them. A thread of its own reads, so that waiting can end at any moment.</summary>
    private readonly BlockingCollection<object> _received = new(boundedCapacity: 16);

    private volatile bool _isOver;

    public ProtocolClient(ExternalCommand command)
    {
        _command = command;
        try
        {
            _child = new ChildProcess(command.StartInfo());
        }
        catch (Win32Exception error)
        {
            throw new ExternalException(
                $"{command} cannot be started: {new Win32Exception(error.NativeErrorCode).Message}. Install the program, or correct the command in {PluginManifest.FileName}."
            );
        }

        new Thread(Listen) { IsBackground = true }.Start();
    }

    /// <param name="read">Makes sense of the reply, or throws a <see cref="FormatException"/> that says what was sent.</param>
    public T Ask<T>(
        Message call,
        Func<Message, T> read,
        Action<string, double>? progress = null,
        CancellationToken cancellation = default
    )
    {
        try
        {
            Send(call);
            Message reply = Receive(cancellation);
            for (; reply.GetValueOrDefault("progress") is double fraction; reply = Receive(cancellation))
            {
                progress?.Invoke(reply.GetValueOrDefault("activity") as string ?? "Working", fraction);
            }

            return reply.TryGetValue("error", out object? error)
                ? throw Failure($"reported: {$"{error}".TrimEnd('.')}")
                : read(reply);
        }
        catch (FormatException error)
        {
            throw Failure($"sent {error.Message}");
        }
        catch (IOException)
        {
            throw Failure(_child.AwaitExit() is { } code ? $"ended with exit code {code}" : "closed its output");
        }
        catch (OperationCanceledException)
        {
            _child.Abort();
            throw;
        }
    }

    public void Dispose()
    {
        _isOver = true;
        _child.Dispose();
    }

    private void Send(Message call)
    {
        ReadOnlySpan<byte> body = MessageCodec.Pack(call).Span;
        byte[] frame = [0, 0, 0, 0, .. body];
        BinaryPrimitives.WriteInt32BigEndian(frame, body.Length);
        // Not awaited: a program that does not read will not answer either, and that is noticed.
        _ = _child.Input.WriteAsync(frame).AsTask();
    }

    private Message Receive(CancellationToken cancellation)
    {
        long since = Stopwatch.GetTimestamp();
        object? received;
        for (
            bool hadExited = false;
            !_received.TryTake(out received, (int)Glance.TotalMilliseconds, cancellation);
            hadExited = _child.HasExited
        )
        {
            // A process that it started can hold its output open after it has ended.
            if (hadExited)
            {
                throw new EndOfStreamException();
            }

            if (Stopwatch.GetElapsedTime(since) > _command.Timeout)
            {
                throw Failure(
                    $"gave no answer for {_command.Timeout.TotalSeconds} s. If it needs longer, let it report progress, or raise 'timeout' in {PluginManifest.FileName}"
                );
            }
        }

        return received as Message ?? throw (Exception)received;
    }

    private ExternalException Failure(string what) =>
        new($"{_command} {what}.{(_child.Abort() is { Length: > 0 } log ? $" Its last error output:\n{log}" : "")}");

    private void Listen()
    {
        using var output = new BufferedStream(_child.Output);
        try
        {
            AwaitGreeting(output);
            while (Deliver(ReadMessage(output))) { }
        }
        catch (Exception error) when (error is IOException or FormatException)
        {
            Deliver(error);
        }
    }

    /// <summary>False once nobody listens any more.</summary>
    private bool Deliver(object received)
    {
        while (!_isOver && !_received.TryAdd(received, Glance)) { }

        return !_isOver;
    }

    /// <summary>What comes before the greeting, such as a library's banner, counts as error output.</summary>
    private void AwaitGreeting(Stream output)
    {
        var line = new StringBuilder();
        for (int read = 0, next; read < LongestPreamble; read++)
        {
            if ((next = output.ReadByte()) is not ('\n' or -1))
            {
                line.Append((char)next);
                continue;
            }

            if (line.ToString().TrimEnd().Split(Greeting) is [_, .., var version])
            {
                _ =
                    version == Version
                        ? 0
                        : throw new FormatException(
                            $"version {version} of the protocol, and this program speaks {Version}. Update couple or the plugin"
                        );
                return;
            }

            _child.Log($"{line}\n");
            _ = next >= 0 ? line.Clear() : throw new EndOfStreamException();
        }

        throw new FormatException($"a megabyte without the line '{Greeting}{Version}'");
    }

    private static Message ReadMessage(Stream output)
    {
        Span<byte> head = stackalloc byte[sizeof(uint)];
        output.ReadExactly(head);
        uint length = BinaryPrimitives.ReadUInt32BigEndian(head);
        byte[] body =
            length <= LongestMessage
                ? new byte[length]
                : throw new FormatException(
                    $"the bytes {Convert.ToHexString(head)} in place of a message's length. Write anything but messages to standard error"
                );
        output.ReadExactly(body);
        return MessageCodec.Unpack(body);
    }
}
