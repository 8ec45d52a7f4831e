namespace CouplingEngine.Reports;

/// <summary>A file of a run's folder, and how to write it.</summary>
internal sealed record OutputFile(string Name, Action<Stream> Write)
{
    /// <summary>A file in UTF-8.</summary>
    public static OutputFile Text(string name, Action<TextWriter> write)
    {
        return new OutputFile(name, WriteText);

        void WriteText(Stream stream)
        {
            using var writer = new StreamWriter(stream, leaveOpen: true);
            write(writer);
        }
    }

    public byte[] ToBytes()
    {
        using var stream = new MemoryStream();
        Write(stream);
        return stream.ToArray();
    }
}
