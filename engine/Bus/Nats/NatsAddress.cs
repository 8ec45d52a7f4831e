using System.Text.RegularExpressions;
using CouplingEngine.Core;
using NATS.Client.Core;
using Serilog;

namespace CouplingEngine.Bus.Nats;

/// <summary>A server's URL, or several with commas between. Its text never shows a password or a token.</summary>
internal sealed partial class NatsAddress
{
    private static readonly TimeSpan ConnectTimeout = TimeSpan.FromSeconds(4),
        BetweenAttempts = TimeSpan.FromMilliseconds(500);
    private readonly Uri[] _servers;

    /// <exception cref="InputException">The text is not such a URL.</exception>
    public NatsAddress(string urls) =>
        _servers = [
            .. urls.Split(',')
                .Select(url =>
                    Uri.TryCreate(url.Trim(), UriKind.Absolute, out Uri? server)
                    && server.Scheme is "nats" or "tls" or "ws" or "wss"
                    && server.Host.Length > 0
                        ? server
                        : throw new InputException(
                            "--bus: this is not the URL of a NATS server. Write nats://HOST:4222 or tls://HOST:4222, with any of @ : / , % # ? in a password percent-encoded."
                        )
                ),
        ];

    /// <summary>A text with the credentials of any URL in it blotted out.</summary>
    public static string Redact(string text) => Credentials().Replace(text, "://***@");

    public override string ToString() =>
        string.Join(',', _servers.Select(server => $"{server.Scheme}://{server.Authority}"));

    /// <summary>Connects, and from then on reconnects by itself.</summary>
    /// <exception cref="InputException">The server refuses the credentials, or TLS fails.</exception>
    /// <exception cref="RunException">No server answers.</exception>
    internal async Task<NatsConnection> ConnectAsync(CancellationToken cancellation)
    {
        NatsConnection? connection = null;
        try
        {
            connection = new NatsConnection(Options());
            await connection.ConnectAsync().AsTask().WaitAsync(cancellation);
            connection.ConnectionDisconnected += (_, _) =>
            {
                Log.Warning("Lost the NATS server at {Address}; trying again", this);
                return ValueTask.CompletedTask;
            };
            return connection.ServerInfo!.JetStreamAvailable
                ? connection
                : throw new InputException(
                    $"The NATS server at {this} has no JetStream. Start it as 'nats-server -js'."
                );
        }
        catch (Exception error)
        {
            await (connection?.DisposeAsync() ?? ValueTask.CompletedTask);
            throw error is OperationCanceledException or InputException ? error : Explain(error);
        }
    }

    [GeneratedRegex(@"://\S*@")]
    private static partial Regex Credentials();

    /// <summary>The variables that the NATS command line reads. A certificate or key that is named must exist.</summary>
    private static string? Variable(string name, bool isFile = false) =>
        Environment.GetEnvironmentVariable(name) is not { Length: > 0 } value ? null
        : !isFile || File.Exists(value) ? value
        : throw new InputException($"{name} does not name a file. Set it to the file's path, or unset it.");

    private NatsOpts Options()
    {
        string[] stated =
        [
            .. _servers[0].UserInfo.Split(':', 2, StringSplitOptions.RemoveEmptyEntries).Select(Uri.UnescapeDataString),
        ];
        return new NatsOpts
        {
            Url = ToString(),
            Name = "couple",
            ConnectTimeout = ConnectTimeout,
            ReconnectWaitMin = BetweenAttempts,
            ReconnectWaitMax = 4 * BetweenAttempts,
            RequestTimeout = NatsProtocol.Deadline,
            // Nothing may be dropped because this process is slow to read.
            SubPendingChannelFullMode = System.Threading.Channels.BoundedChannelFullMode.Wait,
            AuthOpts = stated switch
            {
                [var user, var password] => new() { Username = user, Password = password },
                [var token] => new() { Token = token },
                _ => new()
                {
                    Username = Variable("NATS_USER"),
                    Password = Variable("NATS_PASSWORD"),
                    Token = Variable("NATS_TOKEN"),
                    CredsFile = Variable("NATS_CREDS", isFile: true),
                    NKeyFile = Variable("NATS_NKEY", isFile: true),
                },
            },
            TlsOpts = new()
            {
                CaFile = Variable("NATS_CA", isFile: true),
                CertFile = Variable("NATS_CERT", isFile: true),
                KeyFile = Variable("NATS_KEY", isFile: true),
            },
        };
    }

    private Exception Explain(Exception error)
    {
        List<Exception> causes = [];
        for (Exception? cause = error; cause is not null; cause = cause.InnerException)
        {
            causes.Add(cause);
        }

        string reason = Redact(causes[^1].Message).TrimEnd('.');
        return causes.Any(cause => cause is NatsServerException { IsAuthError: true })
                ? new InputException(
                    $"The NATS server at {this} refused the credentials. Check the user and password or token in --bus, or NATS_USER, NATS_PASSWORD, NATS_TOKEN, NATS_CREDS or NATS_NKEY."
                )
            : causes.Any(cause =>
                cause
                    is System.Security.Authentication.AuthenticationException
                        or System.Security.Cryptography.CryptographicException
                || cause.Message.Contains("TLS")
            )
                ? new InputException(
                    $"TLS with the NATS server at {this} failed: {reason}. Name its authority's certificate in NATS_CA, and your own in NATS_CERT and NATS_KEY if it asks for one."
                )
            : new RunException(
                $"No NATS server answers at {this}: {reason}. Start one with 'nats-server -js', or correct --bus."
            );
    }
}
