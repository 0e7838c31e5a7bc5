using System.Globalization;
using System.Text.RegularExpressions;
using Bridge.DeviceGateway.Links;

namespace Bridge.DeviceGateway.Drivers.MoglabsXrf;

/// <summary>The XRF's requests and replies. Their wording varies with the firmware, so only prefixes and values are relied on.</summary>
internal sealed partial class XrfChannel(LinkAddress address, DriverContext context) : IDisposable
{
    public CommandChannel Channel { get; } =
        new(address, new Dialect("MOGLabs XRF", "\r\n", "INFO", AnyIdentity(), RightIdentity(), 16 * (XrfDriver.MaxEntries + 1)), context);

    /// <summary>The hexadecimal numbers in a reply.</summary>
    public static long[] Words(string reply) =>
        [.. HexWord().Matches(reply).Select(match => long.Parse(match.Groups[1].Value, NumberStyles.HexNumber, CultureInfo.InvariantCulture))];

    public Task SetAsync(string command, CancellationToken cancellation) =>
        Channel.AskAsync(command, reply => CheckOk(command, reply), cancellation);

    public Task SetOnceAsync(string command, CancellationToken cancellation) =>
        Channel.OnceAsync(command, async (wire, token) => CheckOk(command, await Channel.AskAsync(wire, command, token)), cancellation);

    public bool CheckOk(string command, string reply) =>
        NoError(command, reply).StartsWith("OK", StringComparison.Ordinal) ? true : throw Channel.Garbled(command, reply);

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

    /// <summary>ARMED, RUNNING, or whatever the firmware calls a table at rest.</summary>
    public async Task<string> ReadTableStatusAsync(int channel, CancellationToken cancellation) =>
        (await MatchAsync($"TABLE,STATUS,{channel}", StatusWord(), cancellation)).Value;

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

    [GeneratedRegex("^[A-Z][A-Z ]*$")]
    private static partial Regex StatusWord();

    private Task<Match> MatchAsync(string query, Regex pattern, CancellationToken cancellation) =>
        Channel.AskTwiceAsync(
            query,
            reply => pattern.Match(NoError(query, reply)) is { Success: true } match ? match : throw Channel.Garbled(query, reply),
            cancellation);

    private string NoError(string command, string reply) =>
        reply.StartsWith("ERR", StringComparison.Ordinal) ? throw Channel.Refused(command, reply) : reply;
}
