using MQTTnet;
using MQTTnet.Protocol;

namespace Bridge.DeviceGateway.Mqtt;

/// <summary>Puts a broker's reason codes into words, each with the setting of Mosquitto that causes it.</summary>
internal static class BrokerRefusals
{
    private const string NoRetain = "keeps no retained messages, by which agents are found. With Mosquitto, set retain_available true.";
    private const string NoQos = "allows only QoS 0, and requests need QoS 1. With Mosquitto, remove max_qos 0.";

    // MQTT 5 has no such code for a PUBACK. Mosquitto 2.0.11 sends it for message_size_limit, where its manual promises
    // "implementation specific error".
    private const MqttClientPublishReasonCode PacketTooLarge = (MqttClientPublishReasonCode)0x95;

    /// <summary>What the broker lacks for the agent's protocol, or null. A refusal carries no properties but its code.</summary>
    public static string? Lack(MqttClientConnectResult result) => result switch
    {
        { ResultCode: MqttClientConnectResultCode.RetainNotSupported } => NoRetain,
        { ResultCode: MqttClientConnectResultCode.QoSNotSupported } => NoQos,
        { ResultCode: not MqttClientConnectResultCode.Success } => null,
        { RetainAvailable: false } => NoRetain,
        { MaximumQoS: MqttQualityOfServiceLevel.AtMostOnce } => NoQos,
        _ => null,
    };

    public static string OfConnection(MqttClientConnectResultCode code) => code switch
    {
        MqttClientConnectResultCode.BadUserNameOrPassword or MqttClientConnectResultCode.NotAuthorized =>
            $"it refused the connection ({code}). Check the user name and password.",
        _ => $"it refused the connection ({code}). See its log.",
    };

    public static bool MeansTooLarge(MqttClientPublishReasonCode code) =>
        code is PacketTooLarge or MqttClientPublishReasonCode.ImplementationSpecificError;

    public static string TooLarge(MqttApplicationMessage message) =>
        $"does not take a message of {message.Payload.Length} bytes on {message.Topic}. "
        + "With Mosquitto, raise message_size_limit and max_packet_size.";

    public static string NotAuthorized(MqttApplicationMessage message) =>
        $"does not let this user publish on {message.Topic}. Check its access list.";
}
