namespace Bridge.Simulator.Instruments.Scpi;

/// <summary>The entries of the error queue.</summary>
internal static class ScpiErrors
{
    public const string None = "+0,\"No error\"";
    public const string DataType = "-104,\"Data type error\"";
    public const string ExtraParameter = "-108,\"Parameter not allowed\"";
    public const string MissingParameter = "-109,\"Missing parameter\"";
    public const string UndefinedHeader = "-113,\"Undefined header\"";
    public const string BadSuffix = "-114,\"Header suffix out of range\"";
    public const string BadBlock = "-161,\"Invalid block data\"";
    public const string Protected = "-203,\"Command protected\"";
    public const string TriggerIgnored = "-211,\"Trigger ignored\"";
    public const string Conflict = "-221,\"Settings conflict\"";
    public const string OutOfRange = "-222,\"Data out of range\"";
    public const string TooMuchData = "-223,\"Too much data\"";
    public const string IllegalValue = "-224,\"Illegal parameter value\"";
    public const string Overflow = "-350,\"Queue overflow\"";
    public const string Overrun = "-363,\"Input buffer overrun\"";
    public const string NoMemory = "+781,\"Not enough memory to store new arb waveform\"";
    public const string NameTooLong = "+783,\"Arb waveform name too long\"";
    public const string NoSuchWaveform = "+785,\"Specified arb waveform does not exist\"";
    public const string NameInUse = "+786,\"Specified arb waveform already exists\"";
    public const string OddBlock = "+800,\"Block length must be even\"";

    public static RejectionException Reject(string error) => new(error);
}
