using System.Buffers;
using System.Text;

namespace CouplingEngine.Core.Data;

/// <summary>
/// Splits text into cells, at whichever separator it uses. Unlike RFC 4180 it allows titles, comments and rows of any
/// length.
/// </summary>
internal sealed class DelimitedText(TextReader reader, char separator, string path)
{
    private const int EndOfText = -1;
    private const int BufferLength = 1 << 14;
    private const int InitialCellCapacity = 64;

    private readonly SearchValues<char> _cellEnds = CellEndsFor(separator);

    // The part of the text that is in memory.
    private readonly char[] _buffer = new char[BufferLength];
    private int _bufferedLength;
    private int _position;
    private int _line = 1;

    // The row that is being read. It spans several lines if a quoted cell holds line breaks.
    private readonly List<string> _cells = [];
    private int _rowLength;
    private int _rowFirstLine;

    // The cell that is being read.
    private char[] _cell = new char[InitialCellCapacity];
    private int _cellLength;

    private string Place => $"{path}, row {_rowFirstLine}";

    public static Sheet Read(byte[] bytes, string path)
    {
        Encoding encoding = TextEncoding.Detect(bytes, path);
        TextReader OpenText() => TextEncoding.Open(bytes, encoding);

        char separator = TextDialect.DetectSeparator(OpenText(), maxLength: bytes.Length);
        IEnumerable<Row> RowsFromStart() => new DelimitedText(OpenText(), separator, path).ReadRows();

        DecimalMark mark = TextDialect.DetectDecimalMark(RowsFromStart());
        return new Sheet(path, Name: null, RowsFromStart(), mark, IsAligned: separator == TextDialect.Spaces);
    }

    private static SearchValues<char> CellEndsFor(char separator) =>
        SearchValues.Create(separator == TextDialect.Spaces ? " \t\n\r" : $"{separator}\n\r");

    private IEnumerable<Row> ReadRows()
    {
        while (Peek() != EndOfText)
        {
            _rowFirstLine = _line;
            _rowLength = 0;
            SkipPadding();
            bool isComment = TrySkip('#');
            ReadCells(isComment);
            if (_cells.Exists(cell => cell.Length > 0))
            {
                yield return new Row(_rowFirstLine, [.. _cells], isComment);
            }
        }
    }

    private void ReadCells(bool inComment)
    {
        _cells.Clear();
        do
        {
            if (_cells.Count >= DataLimits.Columns)
            {
                throw DataLimits.Exceeded(Place, DataLimits.Columns, "columns");
            }

            _cells.Add(ReadCell(inComment));
        } while (MoveToNextCell());
    }

    private string ReadCell(bool inComment)
    {
        _cellLength = 0;
        SkipPadding();
        bool isQuoted = !inComment && TrySkip('"');
        if (isQuoted)
        {
            AppendUpToClosingQuote();
        }

        AppendUpToCellEnd();

        ReadOnlySpan<char> text = _cell.AsSpan(0, _cellLength);
        if (!isQuoted)
        {
            text = text.Trim();
        }

        if (SpreadsheetText.IsEscaped(text))
        {
            return new string(text[1..]);
        }

        return new string(text.Trim().Trim(SpreadsheetText.InvisibleCharacters));
    }

    private void AppendUpToClosingQuote()
    {
        while (true)
        {
            int next = Peek();
            if (next == EndOfText)
            {
                throw new InputException($"{Place}: a quotation mark opens here and never closes. Close or remove it.");
            }

            if (next == '"')
            {
                // Two quotation marks stand for one, and one alone closes the cell.
                _position++;
                if (Peek() != '"')
                {
                    return;
                }
            }
            else if (next == '\n')
            {
                _line++;
            }

            AppendToCell(length: 1);
        }
    }

    private void AppendUpToCellEnd()
    {
        while (Peek() != EndOfText)
        {
            int lengthToCellEnd = _buffer.AsSpan(_position.._bufferedLength).IndexOfAny(_cellEnds);
            if (lengthToCellEnd >= 0)
            {
                AppendToCell(lengthToCellEnd);
                return;
            }

            AppendToCell(_bufferedLength - _position);
        }
    }

    /// <summary>Moves characters from the buffer to the cell.</summary>
    private void AppendToCell(int length)
    {
        _rowLength += length;
        if (_rowLength > DataLimits.RowCharacters)
        {
            throw DataLimits.Exceeded(Place, DataLimits.RowCharacters, "characters in this row");
        }

        int newLength = _cellLength + length;
        if (newLength > _cell.Length)
        {
            Array.Resize(ref _cell, 2 * newLength);
        }

        _buffer.AsSpan(_position, length).CopyTo(_cell.AsSpan(_cellLength));
        _cellLength = newLength;
        _position += length;
    }

    /// <summary>Steps over the separator or line break that ends a cell. False at the end of the row.</summary>
    private bool MoveToNextCell()
    {
        int next = Peek();
        if (next == EndOfText)
        {
            return false;
        }

        _position++;
        if (next is not ('\n' or '\r'))
        {
            return true;
        }

        if (next == '\r')
        {
            TrySkip('\n');
        }

        _line++;
        return false;
    }

    private void SkipPadding()
    {
        while (Peek() == ' ' || (Peek() == '\t' && separator != '\t'))
        {
            _position++;
        }
    }

    private bool TrySkip(char expected)
    {
        if (Peek() != expected)
        {
            return false;
        }

        _position++;
        return true;
    }

    private int Peek() => _position < _bufferedLength || TryRefill() ? _buffer[_position] : EndOfText;

    private bool TryRefill()
    {
        _bufferedLength = reader.Read(_buffer);
        _position = 0;
        return _bufferedLength > 0;
    }
}
