using System.Text;
using System.Text.Unicode;

namespace Bridge.Waveforms.Tables.Sources;

/// <summary>The lines of a text file in any encoding and with any line ending, one at a time and without allocating.</summary>
internal sealed class TextLines
{
    private readonly Stream _file;
    private readonly string _name;
    private readonly Encoding? _wide;
    private readonly int _markLength;
    private Stream _utf8;
    private byte[] _bytes = new byte[1 << 16];
    private char[] _characters = new char[256];
    private int _start;
    private int _end;
    private bool _afterReturn;

    /// <summary>Counts the lines first, so that a file over the limits is refused before any of it is parsed.</summary>
    public TextLines(Stream file, string name, ReadOnlySpan<byte> start)
    {
        (_file, _utf8, _name) = (file, file, name);
        (_wide, _markLength) = TextEncoding.Detect(start, name);
        for (Rewind(); NextBytes(out var line);)
        {
            LastFilled = line.IsEmpty ? LastFilled : Number;
            if (Number > TableLimits.Rows)
            {
                TableLimits.Check(name, Number, 1);
            }
        }
    }

    /// <summary>The current line's number, from 1.</summary>
    public int Number { get; private set; }

    /// <summary>The number of the last line that is not empty.</summary>
    public int LastFilled { get; }

    public ReadOnlyMemory<char> Current { get; private set; }

    public void Rewind()
    {
        _file.Position = _markLength;
        _utf8 = _wide is null ? _file : Encoding.CreateTranscodingStream(_file, _wide, Encoding.UTF8, leaveOpen: true);
        (_start, _end, Number, _afterReturn) = (0, 0, 0, false);
    }

    public bool Next()
    {
        if (!NextBytes(out var line))
        {
            return false;
        }

        if (_characters.Length < line.Length)
        {
            _characters = new char[2 * line.Length];
        }

        ReadOnlyMemory<char> text = Utf8.IsValid(line)
            ? _characters.AsMemory(0, Encoding.UTF8.GetChars(line, _characters))
            : TextEncoding.DecodeNarrow(line).AsMemory();

        // Joined files keep a byte-order mark inside, and DOS ends a file with Ctrl-Z.
        Current = text.TrimStart('\uFEFF').TrimEnd('\x1A');
        return true;
    }

    private bool NextBytes(out ReadOnlySpan<byte> line)
    {
        for (int searched = 0; ;)
        {
            if (_afterReturn && _start < _end)
            {
                _start += _bytes[_start] == '\n' ? 1 : 0;
                _afterReturn = false;
            }

            int found = _bytes.AsSpan((_start + searched).._end).IndexOfAny((byte)'\n', (byte)'\r');
            searched = found < 0 ? _end - _start : searched + found;
            if (found < 0 && Refill())
            {
                continue;
            }

            line = _bytes.AsSpan(_start, searched);
            _afterReturn = found >= 0 && _bytes[_start + searched] == '\r';
            _start += searched + (found < 0 ? 0 : 1);
            Number++;
            return found >= 0 || searched > 0;
        }
    }

    private bool Refill()
    {
        _bytes.AsSpan(_start.._end).CopyTo(_bytes);
        (_start, _end) = (0, _end - _start);
        if (_end >= TableLimits.LineBytes)
        {
            throw TableLimits.Exceeded($"{_name}, line {Number + 1}", $"more than {TableLimits.LineBytes >> 20} MiB in one line");
        }

        if (_end == _bytes.Length)
        {
            Array.Resize(ref _bytes, 2 * _end);
        }

        int count = _utf8.Read(_bytes.AsSpan(_end));
        _end += count;
        return count > 0;
    }
}
