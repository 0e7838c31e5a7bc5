using System.Globalization;
using System.Text.RegularExpressions;
using Bridge.Apparatus.Instruments;
using Bridge.DeviceGateway.Links;

namespace Bridge.DeviceGateway.Drivers.MoglabsXrf;

/// <summary>The answers of firmware 1.12.2 to TABLE,STATUS. Outside table mode it gives one of the last two.</summary>
internal enum TableStatus
{
    Armed,
    Running,

    /// <summary>The table ran to its end, or the instrument has just started.</summary>
    Ready,

    /// <summary>The table was stopped or edited, and has not been armed since.</summary>
    Stopped,
}

/// <summary>The XRF's requests and replies. Their wording varies with the firmware, so only prefixes and values are relied on.</summary>
internal sealed partial class XrfChannel(LinkAddress address, DriverContext context) : IDisposable
{
    // Firmware 1.12.2 sends this answer to TABLE,STATUS with no line end.
    private const string FpgaDisabled = "FPGA DISABLED";
    private const int ReplyBytes = 32;

    public CommandChannel Channel { get; } = new(address, Dialect, context);

    private static Dialect Dialect =>
        new("MOGLabs XRF", "\r\n", "INFO", AnyIdentity(), RightIdentity(), 16 * (InstrumentModels.MoglabsXrf.MaxEntries + 1))
        {
            BareReply = FpgaDisabled,
        };

    /// <summary>The hexadecimal numbers in a reply.</summary>
    public static long[] Words(string reply) =>
        [.. HexWord().Matches(reply).Select(match => long.Parse(match.Groups[1].Value, NumberStyles.HexNumber, CultureInfo.InvariantCulture))];

    public Task SetAsync(string command, CancellationToken cancellation) =>
        Channel.AskAsync(command, reply => CheckOk(command, reply), cancellation);

    public Task SetOnceAsync(string command, CancellationToken cancellation) =>
        Channel.OnceAsync(command, async (wire, token) => CheckOk(command, await Channel.AskAsync(wire, command, token)), cancellation);

    public bool CheckOk(string command, string reply) =>
        NoError(command, reply).StartsWith("OK", StringComparison.Ordinal) ? true : throw Channel.Garbled(command, reply);

    /// <summary>Switches the amplifier on, and says whether there is one. Firmware 1.12.2 tells here that a model 021 has none.</summary>
    public Task<bool> SwitchAmplifierOnAsync(int channel, CancellationToken cancellation)
    {
        string command = $"ON,{channel},POW";
        return Channel.AskAsync(
            command, reply => !reply.StartsWith("ERR: No amplifiers", StringComparison.Ordinal) && CheckOk(command, reply), cancellation);
    }

    /// <summary>An option's command without its value is a query (manual, p. 95).</summary>
    public async Task<bool> IsOptionOnAsync(string option, CancellationToken cancellation) =>
        (await MatchAsync(option, OnOrOff(), cancellation)).Groups["on"].Success;

    public async Task<bool> IsInTableModeAsync(int channel, CancellationToken cancellation) =>
        (await MatchAsync($"MODE,{channel}", Mode(), cancellation)).Value == "TSB";

    public async Task<(bool Signal, bool Amplifier)> ReadSwitchesAsync(int channel, CancellationToken cancellation)
    {
        var match = await MatchAsync($"STATUS,{channel}", Switches(), cancellation);
        return (match.Groups[1].Length == "ON".Length, match.Groups[2].Length == "ON".Length);
    }

    public async Task<int> ReadLimitAsync(int channel, CancellationToken cancellation) =>
        (int)Words((await MatchAsync($"LIMIT,{channel}", HexWord(), cancellation)).Value)[0];

    public async Task<int> ReadEntryCountAsync(int channel, CancellationToken cancellation) =>
        int.Parse((await MatchAsync($"TABLE,ENTRIES,{channel}", Count(), cancellation)).Value, CultureInfo.InvariantCulture);

    public async Task<TableStatus> ReadTableStatusAsync(int channel, CancellationToken cancellation)
    {
        string query = $"TABLE,STATUS,{channel}";
        string word = (await MatchAsync(query, StatusWord(), cancellation)).Value;
        return word == FpgaDisabled
            ? throw Channel.Refused(query, $"{FpgaDisabled}. Switch it off and on, and check its clock and firmware.")
            : Enum.Parse<TableStatus>(word, ignoreCase: true);
    }

    public void Dispose() => Channel.Dispose();

    [GeneratedRegex(@"[AXQ]RF\b.*[0-9]\.[0-9]", RegexOptions.NonBacktracking)]
    private static partial Regex AnyIdentity();

    [GeneratedRegex(@"[AX]RF\b")]
    private static partial Regex RightIdentity();

    [GeneratedRegex(@"0x([0-9A-Fa-f]{1,8})\b")]
    private static partial Regex HexWord();

    [GeneratedRegex(@"\b(TSB|NSB|NSA|TPA)\b")]
    private static partial Regex Mode();

    [GeneratedRegex(@"SIG: *(ON|OFF), *POW: *(ON|OFF)\b", RegexOptions.IgnoreCase)]
    private static partial Regex Switches();

    [GeneratedRegex("^[0-9]{1,4}(?= |$)")]
    private static partial Regex Count();

    [GeneratedRegex(@"(?<on>\b(ON|ENABLED)\b|^1$)|\b(OFF|DISABLED)\b|^0$", RegexOptions.IgnoreCase)]
    private static partial Regex OnOrOff();

    [GeneratedRegex($"^(ARMED|RUNNING|READY|STOPPED|{FpgaDisabled})$")]
    private static partial Regex StatusWord();

    private async Task<Match> MatchAsync(string query, Regex pattern, CancellationToken cancellation)
    {
        string Check(string reply) => pattern.IsMatch(NoError(query, reply)) ? reply : throw Channel.Garbled(query, reply);
        return pattern.Match(await Channel.PollAsync(query, ReplyBytes, Check, cancellation));
    }

    private string NoError(string command, string reply) =>
        reply.StartsWith("ERR", StringComparison.Ordinal) ? throw Channel.Refused(command, reply) : reply;
}
