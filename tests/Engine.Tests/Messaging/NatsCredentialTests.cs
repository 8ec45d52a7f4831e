using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace CouplingEngine.Engine.Tests.Messaging;

public sealed class NatsCredentialTests : IDisposable
{
    private const string Secret = "s3cret-w0rd";
    private readonly Cluster _cluster = new();

    public void Dispose() => _cluster.Dispose();

    [SkippableFact]
    public async Task A_wrong_password_is_refused_clearly_and_no_password_is_ever_shown()
    {
        await _cluster.StartServerAsync("--user", "modeler", "--pass", Secret + "@");
        WatchedProcess worker = await _cluster.WorkerAsync(
            environment: [("NATS_USER", "modeler"), ("NATS_PASSWORD", Secret + "@")]
        );
        WatchedProcess wrong = _cluster.Run([_cluster.Chores(3, 0), "--bus", With($"modeler:{Secret}")]);
        await wrong.ExitsAsync(2);
        Assert.Contains("refused the credentials", wrong.Output);

        WatchedProcess mistyped = _cluster.Run([_cluster.Chores(3, 0), With($"modeler:{Secret}")]);
        WatchedProcess right = _cluster.Run([_cluster.Chores(3, 0), "--bus", With($"modeler:{Secret}%40")]);
        await Task.WhenAll(mistyped.ExitsAsync(2), right.ExitsAsync(0));
        _cluster.AssertChoresDone(3);
        Assert.All(
            Directory
                .GetFiles(_cluster.Scratch.PathOf("out"))
                .Select(File.ReadAllText)
                .Concat([worker.Output, wrong.Output, mistyped.Output, right.Output]),
            text => Assert.DoesNotContain(Secret, text)
        );
    }

    [SkippableFact]
    public async Task Tls_with_client_certificates_and_a_token_works_and_an_unknown_authority_is_refused()
    {
        var (certificate, key) = SelfSigned();
        await _cluster.StartServerAsync(
            "--tlsverify",
            "--tlscert",
            certificate,
            "--tlskey",
            key,
            "--tlscacert",
            certificate,
            "--auth",
            Secret
        );
        string url = With(Secret).Replace("nats://", "tls://");
        (string, string)[] trust = [("NATS_CA", certificate), ("NATS_CERT", certificate), ("NATS_KEY", key)];
        await _cluster.WorkerAsync(url, environment: trust);

        WatchedProcess distrustful = _cluster.Run([_cluster.Chores(3, 0), "--bus", url]);
        await distrustful.ExitsAsync(2);
        Assert.Contains("NATS_CA", distrustful.Output);

        await _cluster.Run([_cluster.Chores(3, 0), "--bus", url], trust).ExitsAsync(0);
        _cluster.AssertChoresDone(3);
    }

    private string With(string credentials) => _cluster.Url.Replace("//", $"//{credentials}@");

    private (string Certificate, string Key) SelfSigned()
    {
        using var key = RSA.Create(2048);
        var request = new CertificateRequest("CN=loopback", key, HashAlgorithmName.SHA256, RSASignaturePadding.Pkcs1);
        var names = new SubjectAlternativeNameBuilder();
        names.AddIpAddress(IPAddress.Loopback);
        request.CertificateExtensions.Add(names.Build());
        request.CertificateExtensions.Add(X509BasicConstraintsExtension.CreateForCertificateAuthority());
        using X509Certificate2 certificate = request.CreateSelfSigned(
            DateTimeOffset.UtcNow.AddDays(-1),
            DateTimeOffset.UtcNow.AddDays(1)
        );
        return (
            _cluster.Scratch.Write("certificate.pem", certificate.ExportCertificatePem()),
            _cluster.Scratch.Write("key.pem", key.ExportPkcs8PrivateKeyPem())
        );
    }
}
