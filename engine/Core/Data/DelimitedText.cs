using System.Buffers;
using System.Text;
using System.Text.RegularExpressions;

namespace CouplingEngine.Core.Data;

/// <summary>Splits text into cells, at whichever separator it uses. Unlike RFC 4180 it allows titles, comments and rows of any length.</summary>
internal sealed partial class DelimitedText(TextReader reader, char separator, string path)
{
    private const int SampleRows = 200,
        SampleCells = 20_000,
        SampleCharacters = 1 << 18;
    private const char Spaces = ' ';

    /// <summary>The earlier wins, since a file with semicolons may have commas in every number.</summary>
    private const string Separators = "\t;,|";

    private readonly SearchValues<char> _cellEnds = SearchValues.Create(
        separator == Spaces ? " \t\n\r" : $"{separator}\n\r"
    );
    private readonly char[] _buffer = new char[1 << 14];
    private readonly List<string> _cells = [];
    private char[] _cell = new char[64];
    private int _position,
        _filled,
        _cellLength,
        _rowLength,
        _line = 1,
        _rowLine;

    public static Sheet Read(byte[] bytes, string path)
    {
        Encoding encoding = TextEncoding.Detect(bytes, path);
        char separator = SeparatorOf(
            TextEncoding.Open(bytes, encoding),
            new char[Math.Min(bytes.Length, SampleCharacters)]
        );
        IEnumerable<Row> Rows() => new DelimitedText(TextEncoding.Open(bytes, encoding), separator, path).Rows();

        List<DecimalMark> marks =
        [
            .. Rows()
                .Where(row => !row.IsComment)
                .SelectMany(LastNumbers)
                .Take(SampleCells)
                .Select(NumberParser.MarkOf),
        ];
        int lead = marks.Count(mark => mark == DecimalMark.Comma) - marks.Count(mark => mark == DecimalMark.Point);
        return new Sheet(
            path,
            null,
            Rows(),
            lead > 0 ? DecimalMark.Comma
                : lead < 0 ? DecimalMark.Point
                : DecimalMark.Unknown,
            IsAligned: separator == Spaces
        );
    }

    /// <summary>The values of a row, without its labels, which may look like numbers.</summary>
    private static IEnumerable<string> LastNumbers(Row row) =>
        Enumerable
            .Reverse(row.Cells)
            .Where(cell => !NumberParser.IsMissing(cell))
            .SkipWhile(IsText)
            .TakeWhile(cell => !IsText(cell));

    private static bool IsText(string cell) => NumberParser.Parse(cell, DecimalMark.Point) is null;

    private static char SeparatorOf(TextReader text, char[] start)
    {
        string bare = CommentOrQuoted()
            .Replace(new string(start, 0, text.ReadBlock(start)), match => match.Groups["comment"].Success ? ""
                : HasDigit(match.Value) ? "q0"
                : "q");
        string[] lines = bare.Split(
            ['\n', '\r'],
            StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries
        );
        string[] sample = [.. (lines.Any(HasDigit) ? lines.Where(HasDigit) : lines).Take(SampleRows)];
        int[] votes = [.. Separators.Select(separator => sample.Count(line => line.Contains(separator)))];
        int most = votes.Max();
        return sample.Count(AlignedNumbers().IsMatch) >= Math.Max(most, 1) ? Spaces
            : most == 0 ? ','
            : Separators[Array.FindIndex(votes, count => 2 * count > most)];

        static bool HasDigit(string line) => line.AsSpan().ContainsAnyInRange('0', '9');
    }

    private IEnumerable<Row> Rows()
    {
        while (Peek() >= 0)
        {
            (_rowLine, _rowLength) = (_line, 0);
            _cells.Clear();
            SkipPadding();
            bool isComment = Peek() == '#';
            _position += isComment ? 1 : 0;
            do
            {
                _cells.Add(
                    _cells.Count < DataLimits.Columns
                        ? Cell(isComment)
                        : throw DataLimits.Exceeded(Place, DataLimits.Columns, "columns")
                );
            } while (PassSeparator());

            if (_cells.Exists(cell => cell.Length > 0))
            {
                yield return new Row(_rowLine, [.. _cells], isComment);
            }
        }
    }

    private string Place => $"{path}, row {_rowLine}";

    private string Cell(bool inComment)
    {
        _cellLength = 0;
        SkipPadding();
        bool isQuoted = !inComment && Peek() == '"';
        if (isQuoted)
        {
            TakeQuoted();
        }

        for (int length = -1; length < 0 && Peek() >= 0; )
        {
            length = _buffer.AsSpan(_position.._filled).IndexOfAny(_cellEnds);
            Take(length < 0 ? _filled - _position : length);
        }

        ReadOnlySpan<char> text = _cell.AsSpan(0, _cellLength);
        text = isQuoted ? text : text.Trim();
        return new string(SpreadsheetText.IsEscaped(text) ? text[1..] : text.Trim().Trim(SpreadsheetText.Invisible));
    }

    private void TakeQuoted()
    {
        _position++;
        while (true)
        {
            int next =
                Peek() >= 0
                    ? Peek()
                    : throw new InputException(
                        $"{Place}: a quotation mark opens here and never closes. Close or remove it."
                    );
            if (next == '"')
            {
                _position++;
                if (Peek() != '"')
                {
                    return;
                }
            }

            _line += next == '\n' ? 1 : 0;
            Take(1);
        }
    }

    /// <summary>Steps over what ends a cell, and says whether the row goes on.</summary>
    private bool PassSeparator()
    {
        int next = Peek();
        _position += next >= 0 ? 1 : 0;
        _position += next == '\r' && Peek() == '\n' ? 1 : 0;
        _line += next is '\n' or '\r' ? 1 : 0;
        return next is >= 0 and not ('\n' or '\r');
    }

    private void SkipPadding()
    {
        while (Peek() == ' ' || (Peek() == '\t' && separator != '\t'))
        {
            _position++;
        }
    }

    private void Take(int length)
    {
        if ((_rowLength += length) > DataLimits.RowCharacters)
        {
            throw DataLimits.Exceeded(Place, DataLimits.RowCharacters, "characters in this row");
        }

        if (_cellLength + length > _cell.Length)
        {
            Array.Resize(ref _cell, 2 * (_cellLength + length));
        }

        _buffer.AsSpan(_position, length).CopyTo(_cell.AsSpan(_cellLength));
        (_cellLength, _position) = (_cellLength + length, _position + length);
    }

    private int Peek() => _position < _filled || Refill() ? _buffer[_position] : -1;

    private bool Refill()
    {
        (_position, _filled) = (0, reader.Read(_buffer));
        return _filled > 0;
    }

    [GeneratedRegex("""(?<=^|[\r\n])(?<comment> *#[^\r\n]*)|(?<=^|[\s,;|])(?>"[^"]*")+""")]
    private static partial Regex CommentOrQuoted();

    [GeneratedRegex(@"^[-0-9.]+ +[-+.*0-9][^;\t]*$")]
    private static partial Regex AlignedNumbers();
}
