using System.Security.Authentication;
using System.Security.Cryptography;
using System.Text.RegularExpressions;
using System.Threading.Channels;
using CouplingEngine.Core;
using NATS.Client.Core;
using Serilog;

namespace CouplingEngine.Bus.Nats;

/// <summary>A server's URL, or several with commas between. Its text never shows a password or a token.</summary>
internal sealed partial class NatsAddress
{
    private static readonly TimeSpan ConnectTimeout = TimeSpan.FromSeconds(4);
    private static readonly TimeSpan BetweenAttempts = TimeSpan.FromMilliseconds(500);
    private readonly Uri[] _servers;

    /// <exception cref="InputException">The text is not such a URL.</exception>
    public NatsAddress(string urls) => _servers = [.. urls.Split(',').Select(ParseUrl)];

    /// <summary>A text with the credentials of any URL in it hidden.</summary>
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
            if (!connection.ServerInfo!.JetStreamAvailable)
            {
                throw new InputException($"The NATS server at {this} has no JetStream. Start it as 'nats-server -js'.");
            }

            return connection;
        }
        catch (Exception error)
        {
            if (connection is not null)
            {
                await connection.DisposeAsync();
            }

            if (error is OperationCanceledException or InputException)
            {
                throw;
            }

            throw Explain(error);
        }
    }

    [GeneratedRegex(@"://\S*@")]
    private static partial Regex Credentials();

    private static Uri ParseUrl(string url)
    {
        Uri? server = Uri.TryCreate(url.Trim(), UriKind.Absolute, out Uri? parsed) ? parsed : null;
        if (server is not { Scheme: "nats" or "tls" or "ws" or "wss", Host.Length: > 0 })
        {
            throw new InputException(
                "--bus: this is not the URL of a NATS server. Write nats://HOST:4222 or tls://HOST:4222, "
                    + "with any of @ : / , % # ? in a password percent-encoded."
            );
        }

        return server;
    }

    /// <summary>One of the environment variables that the NATS command line reads; null if it is empty.</summary>
    private static string? Variable(string name)
    {
        string? value = Environment.GetEnvironmentVariable(name);
        return string.IsNullOrEmpty(value) ? null : value;
    }

    /// <summary>A variable that names a certificate or a key, which must then exist.</summary>
    private static string? FileVariable(string name)
    {
        string? path = Variable(name);
        if (path is not null && !File.Exists(path))
        {
            throw new InputException($"{name} does not name a file. Set it to the file's path, or unset it.");
        }

        return path;
    }

    private static bool IsTlsFailure(Exception cause) =>
        cause is AuthenticationException or CryptographicException || cause.Message.Contains("TLS");

    private NatsOpts Options() =>
        new()
        {
            Url = ToString(),
            Name = "couple",
            ConnectTimeout = ConnectTimeout,
            ReconnectWaitMin = BetweenAttempts,
            ReconnectWaitMax = 4 * BetweenAttempts,
            RequestTimeout = NatsProtocol.Deadline,
            // Nothing may be dropped because this process is slow to read.
            SubPendingChannelFullMode = BoundedChannelFullMode.Wait,
            AuthOpts = AuthenticationOptions(),
            TlsOpts = new()
            {
                CaFile = FileVariable("NATS_CA"),
                CertFile = FileVariable("NATS_CERT"),
                KeyFile = FileVariable("NATS_KEY"),
            },
        };

    /// <summary>Credentials in the first URL go before those in the environment.</summary>
    private NatsAuthOpts AuthenticationOptions()
    {
        string[] escaped = _servers[0].UserInfo.Split(':', 2, StringSplitOptions.RemoveEmptyEntries);
        return Array.ConvertAll(escaped, Uri.UnescapeDataString) switch
        {
            [var user, var password] => new() { Username = user, Password = password },
            [var token] => new() { Token = token },
            _ => new()
            {
                Username = Variable("NATS_USER"),
                Password = Variable("NATS_PASSWORD"),
                Token = Variable("NATS_TOKEN"),
                CredsFile = FileVariable("NATS_CREDS"),
                NKeyFile = FileVariable("NATS_NKEY"),
            },
        };
    }

    /// <summary>A failure to connect, in words that name the remedy.</summary>
    private Exception Explain(Exception error)
    {
        List<Exception> causes = [];
        for (Exception? cause = error; cause is not null; cause = cause.InnerException)
        {
            causes.Add(cause);
        }

        if (causes.Any(cause => cause is NatsServerException { IsAuthError: true }))
        {
            return new InputException(
                $"The NATS server at {this} refused the credentials. Check the user and password or token in --bus, "
                    + "or NATS_USER, NATS_PASSWORD, NATS_TOKEN, NATS_CREDS or NATS_NKEY."
            );
        }

        string reason = Redact(causes[^1].Message).TrimEnd('.');
        if (causes.Any(IsTlsFailure))
        {
            return new InputException(
                $"TLS with the NATS server at {this} failed: {reason}. Name its authority's certificate in NATS_CA, "
                    + "and your own in NATS_CERT and NATS_KEY if it asks for one."
            );
        }

        return new RunException(
            $"No NATS server answers at {this}: {reason}. Start one with 'nats-server -js', or correct --bus."
        );
    }
}
