using System.Globalization;
using System.IO.Compression;
using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text;

namespace CouplingEngine.Plugins.Goldstein.States;

/// <summary>
/// A state on disk: gzip around a line with the format's version and the state's key, the numbers as little-endian
/// doubles, and the SHA-256 of both.
/// </summary>
internal static class StateFile
{
    private const int Version = 1;

    /// <summary>
    /// Raise it when the equations or constants change, so that nobody starts from a state that the old ones made.
    /// </summary>
    private const int PhysicsRevision = 1;

    private static readonly string GeographyHash = Hash(string.Join('\n', Geography.Present.Sites.Select(TextOf)));

    /// <summary>A hash of everything that the state of a year depends on.</summary>
    public static string Key(ClimateParameters parameters, int year)
    {
        IEnumerable<double> tunables = TunableParameter.All.Select(tunable => tunable.Get(parameters));
        IEnumerable<int> pastYears = Enumerable.Range(ObservedCo2.PreIndustrial, year - ObservedCo2.PreIndustrial + 1);
        IEnumerable<double> pastCo2 = pastYears.Select(past => ObservedCo2.Co2[past]);
        double[] numbers = [PhysicsRevision, year, parameters.SpinUpYears, .. tunables, .. pastCo2];
        return Hash(GeographyHash + Convert.ToHexString(MemoryMarshal.AsBytes(numbers.AsSpan())));
    }

    /// <summary>The name under which the plugin embeds the default state of a year.</summary>
    public static string ShippedName(int year) => $"state-{year}.gz";

    /// <summary>Replaces the file at once or not at all, so that other processes never see half of it.</summary>
    public static void Write(string path, string key, ClimateState state)
    {
        byte[] content = [.. Header(key), .. MemoryMarshal.AsBytes(state.Values.AsSpan())];
        string draft = $"{path}.{Guid.NewGuid():N}.tmp";
        try
        {
            using (var zip = new GZipStream(File.Create(draft), CompressionLevel.Optimal))
            {
                zip.Write(content);
                zip.Write(SHA256.HashData(content));
            }

            File.Move(draft, path, overwrite: true);
        }
        finally
        {
            File.Delete(draft);
        }
    }

    /// <summary>
    /// The state, or null if the stream is damaged, of another version or for another key. Closes the stream.
    /// </summary>
    public static ClimateState? Read(Stream stream, string key)
    {
        var state = new ClimateState();
        byte[] header = Header(key);
        Span<byte> numbers = MemoryMarshal.AsBytes(state.Values.AsSpan());
        byte[] content = new byte[header.Length + numbers.Length];
        byte[] checksum = new byte[SHA256.HashSizeInBytes];
        try
        {
            using var zip = new GZipStream(stream, CompressionMode.Decompress);
            zip.ReadExactly(content);
            zip.ReadExactly(checksum);
        }
        catch (Exception error) when (error is InvalidDataException or IOException)
        {
            return null;
        }

        bool isIntact = SHA256.HashData(content).AsSpan().SequenceEqual(checksum);
        if (!isIntact || !content.AsSpan().StartsWith(header))
        {
            return null;
        }

        content.AsSpan(header.Length).CopyTo(numbers);
        return state;
    }

    private static string TextOf(Site site)
    {
        double[] numbers =
        [
            site.Levels,
            (int)site.Basin,
            site.Outlet.I,
            site.Outlet.J,
            site.Stress.X,
            site.Stress.Y,
            site.Wind.X,
            site.Wind.Y,
        ];
        return string.Join(' ', numbers.Select(number => number.ToString(CultureInfo.InvariantCulture)));
    }

    private static byte[] Header(string key) => Encoding.ASCII.GetBytes($"goldstein-state {Version} {key}\n");

    private static string Hash(string text) =>
        Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(text)))[..32];
}
