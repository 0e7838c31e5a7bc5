using System.Text;
using Bridge.Apparatus.Files;
using Bridge.DeviceGateway.Links;
using Bridge.Waveforms;
using MQTTnet;

namespace Bridge.DeviceGateway.Tests.Links;

public sealed class MqttAccessTests
{
    [Theory]
    [InlineData("pass wörd")]
    [InlineData("\uFEFFpass wörd\r\n")]
    public void The_file_named_in_the_apparatus_comes_before_the_environment(string saved)
    {
        using var folder = new TempFolder();
        var settings = new MqttSettings { PasswordFile = folder.Write("password", saved) };

        Assert.Equal(("me", "pass wörd"), CredentialsOf(MqttAccess.Load(settings, Environment)));
        Assert.Equal(("me", "other"), CredentialsOf(MqttAccess.Load(null, Environment)));
    }

    [Fact]
    public void What_is_missing_or_unusable_is_named()
    {
        using var folder = new TempFolder();
        string Refusal(MqttSettings settings) => Assert.Throws<InputException>(() => MqttAccess.Load(settings, _ => null)).Message;

        Assert.Contains("LAB_SECRET, which is not set", Refusal(new() { PasswordEnv = "LAB_SECRET" }), StringComparison.Ordinal);
        Assert.Contains("no user name", Refusal(new() { PasswordFile = folder.Write("password", "x") }), StringComparison.Ordinal);
        Assert.Contains("holds no certificate", Refusal(new() { CaFile = folder.Write("ca.crt", "hello") }), StringComparison.Ordinal);
    }

    private static string? Environment(string name) => name switch
    {
        "BECBRIDGE_MQTT_USERNAME" => "me",
        "BECBRIDGE_MQTT_PASSWORD" => "other",
        _ => null,
    };

    private static (string, string) CredentialsOf(MqttAccess access)
    {
        var builder = new MqttClientOptionsBuilder().WithTcpServer("127.0.0.1");
        access.ApplyTo(builder, tls: false);
        var options = builder.Build();
        return (options.Credentials.GetUserName(options), Encoding.UTF8.GetString(options.Credentials.GetPassword(options)));
    }
}
