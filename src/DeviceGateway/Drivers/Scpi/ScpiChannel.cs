using System.Globalization;
using System.Text.RegularExpressions;
using Bridge.DeviceGateway.Links;

namespace Bridge.DeviceGateway.Drivers.Scpi;

/// <summary>SCPI over a link. Setters are silent, so each group of them is followed by a look at the error queue.</summary>
internal sealed partial class ScpiChannel(CommandChannel channel) : IDisposable
{
    private const string ErrorQuery = "SYST:ERR?";
    private const int NumberBytes = 23;

    public CommandChannel Channel => channel;

    public static Dialect DialectOf(string model, Regex rightIdentity, int maxBlockBytes) =>
        new(model, "\n", "*IDN?", AnyIdentity(), rightIdentity, maxBlockBytes);

    public static string Number(double value) => value.ToString("G12", CultureInfo.InvariantCulture);

    /// <summary>Joins commands into one message. A header with no colon in front goes on from the branch of the one before.</summary>
    public static string Compound(IEnumerable<string> commands)
    {
        List<string> parts = [];
        string branch = "";
        foreach (string command in commands)
        {
            bool goesOn = parts.Count == 0 || (branch.Length > 0 && command.StartsWith(branch, StringComparison.Ordinal));
            parts.Add(goesOn ? command[branch.Length..] : $":{command}");
            branch = command[..(command.Split(' ')[0].LastIndexOf(':') + 1)];
        }

        return string.Join(';', parts);
    }

    public static bool TryParse(string reply, out double value) =>
        double.TryParse(reply, NumberStyles.Float, CultureInfo.InvariantCulture, out value) && double.IsFinite(value);

    public Task SetAsync(string[] commands, CancellationToken cancellation) =>
        channel.RepeatableAsync(
            commands[0], commands.Sum(command => command.Length), (wire, token) => SendAsync(wire, commands, token), cancellation);

    public Task SetOnceAsync(string command, CancellationToken cancellation) =>
        channel.OnceAsync(command, (wire, token) => SendAsync(wire, [command], token), cancellation);

    /// <summary>Sends a command that is safe only while a setting is as expected. A retry looks again, since it may follow a restart.</summary>
    public Task SetIfAsync(string query, string expected, string command, CancellationToken cancellation) =>
        channel.RepeatableAsync(command, query.Length + command.Length, async (wire, token) =>
        {
            string reply = await channel.AskAsync(wire, query, token);
            return reply.Equals(expected, StringComparison.OrdinalIgnoreCase)
                ? await SendAsync(wire, [command], token)
                : throw channel.Mismatch($"'{reply}' for {query}", expected);
        }, cancellation);

    /// <summary>Sends commands that end in a definite-length block. They are repeated as a whole, from <paramref name="first"/>.</summary>
    public Task SendBlocksAsync(string[] first, (string Command, byte[] Data)[] blocks, CancellationToken cancellation) =>
        channel.RepeatableAsync(blocks[0].Command, blocks.Sum(block => (long)block.Data.Length), async (wire, token) =>
        {
            await wire.WriteLinesAsync(["*CLS", .. first], token);
            foreach (var (command, data) in blocks)
            {
                string length = data.Length.ToString(CultureInfo.InvariantCulture);
                await channel.WriteBlockAsync(wire, $"{command}#{length.Length}{length}", data, token);
            }

            string done = await channel.AskAsync(wire, "*OPC?", token);
            return done.TrimStart('+') == "1"
                ? CheckError(blocks[0].Command, await channel.AskAsync(wire, ErrorQuery, token))
                : throw channel.Garbled("*OPC?", done);
        }, cancellation);

    public Task<double> ReadNumberAsync(string query, CancellationToken cancellation) =>
        channel.AskTwiceAsync(
            query, reply => TryParse(reply, out double value) ? value : throw channel.Garbled(query, reply), cancellation);

    public Task<string> ReadWordAsync(string query, CancellationToken cancellation) =>
        channel.AskTwiceAsync(query, reply => reply.Trim('"').ToUpperInvariant(), cancellation);

    /// <summary>Reads all the settings back in one message.</summary>
    public async Task<ReadBack> ReadBackAsync(IReadOnlyList<Setting> settings, CancellationToken cancellation)
    {
        string query = Compound(settings.Select(setting => setting.Query));
        string reply = await channel.PollAsync(query, NumberBytes * settings.Count, text => text, cancellation);
        return new ReadBack(settings, reply.Split(';'));
    }

    public Task ExpectAsync(string query, double expected, double tolerance, CancellationToken cancellation) =>
        ExpectAsync(Setting.Number(query, query, expected, tolerance), cancellation);

    public Task ExpectAsync(string query, string expected, CancellationToken cancellation) =>
        ExpectAsync(Setting.Word(query, query, expected), cancellation);

    public Task ExpectAsync(Setting setting, CancellationToken cancellation) =>
        channel.ExpectAsync(setting.Query, setting.Expected, setting.Matches, cancellation);

    public void Dispose() => channel.Dispose();

    [GeneratedRegex("[A-Za-z][^,\"]*,[^,\"]+,[^,\"]*,[^,\"]+$", RegexOptions.NonBacktracking)]
    private static partial Regex AnyIdentity();

    [GeneratedRegex("^(?<code>[+-]?[0-9]{1,5}), ?\"(?<text>.*)\"$")]
    private static partial Regex ErrorReply();

    private async Task<bool> SendAsync(Wire wire, string[] commands, CancellationToken cancellation)
    {
        await wire.WriteLinesAsync(["*CLS", .. commands, ErrorQuery], cancellation);
        return CheckError(string.Join("; ", commands), await channel.ReadReplyAsync(wire, cancellation));
    }

    private bool CheckError(string commands, string reply)
    {
        var match = ErrorReply().Match(reply);
        bool clear = match.Groups["text"].Value.Equals("No error", StringComparison.OrdinalIgnoreCase);
        if (!match.Success || clear != (int.Parse(match.Groups["code"].Value, CultureInfo.InvariantCulture) == 0))
        {
            throw channel.Garbled(ErrorQuery, reply);
        }

        return clear ? true : throw channel.Refused(commands, reply);
    }
}
