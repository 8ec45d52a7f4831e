using System.Globalization;
using System.IO.Compression;
using System.Text;
using ExcelDataReader;

namespace CouplingEngine.Core.Data;

/// <summary>The sheets of an Excel file. A formula gives the value that was saved with it.</summary>
internal static class Workbook
{
    public static IEnumerable<Sheet> Read(byte[] bytes, string path)
    {
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        using IExcelDataReader reader = Guarded(path, () => Open(bytes, path));
        long cells = 0;
        do
        {
            yield return new Sheet(path, reader.Name, Rows(), DecimalMark.Unknown);
        } while (Guarded(path, reader.NextResult));

        IEnumerable<Row> Rows()
        {
            for (int number = 1; Guarded(path, reader.Read); number++)
            {
                // Two cells in opposite corners make a small file with billions of empty ones.
                if ((cells += reader.FieldCount + 1) > DataLimits.Cells)
                {
                    throw DataLimits.Exceeded(path, DataLimits.Cells, "cells, empty ones included");
                }

                var row = new Row(
                    number,
                    Guarded(path, () =>
                        Enumerable.Range(0, reader.FieldCount).Select(column => Text(reader, column)).ToArray()
                    )
                );
                if (row.Width > 0)
                {
                    yield return row;
                }
            }
        }
    }

    private static IExcelDataReader Open(byte[] bytes, string path)
    {
        if (bytes[0] == 'P')
        {
            // The zip reader stops at an entry's stated length, so an archive cannot unpack to more than it admits.
            using var archive = new ZipArchive(new MemoryStream(bytes));
            if (archive.Entries.Sum(entry => (double)(ulong)entry.Length) > DataLimits.UnpackedBytes)
            {
                throw new InputException(
                    $"{path} unpacks to more than the limit of {DataLimits.UnpackedBytes >> 20} MB. Save the sheet that the run needs as CSV."
                );
            }
        }

        return ExcelReaderFactory.CreateReader(new MemoryStream(bytes));
    }

    private static string Text(IExcelDataReader reader, int column) =>
        reader.GetValue(column) switch
        {
            null => "",
            DateTime date => date.ToString("yyyy-MM-dd", CultureInfo.InvariantCulture),
            var value => Convert.ToString(value, CultureInfo.InvariantCulture)!.Trim(),
        };

    /// <summary>A damaged file can make the library throw nearly anything.</summary>
    private static T Guarded<T>(string path, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is not InputException)
        {
            throw new InputException(
                $"{path} is not a workbook that can be read: {error.Message.TrimEnd('.')}. Unpack it if it is an archive, or save it again as xlsx or CSV.",
                error
            );
        }
    }
}
