using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Bridge.Bench.Shell;

/// <summary>The hardware that a figure was measured on.</summary>
internal static class Machine
{
    public static string Describe()
    {
        string[] cpuInfo = File.Exists("/proc/cpuinfo") ? File.ReadAllLines("/proc/cpuinfo") : [];
        string processor = Array.Find(cpuInfo, line => line.StartsWith("model name", StringComparison.Ordinal))?.Split(':')[1].Trim()
            ?? RuntimeInformation.ProcessArchitecture.ToString();
        int bits = Vector512.IsHardwareAccelerated ? 512 : Vector256.IsHardwareAccelerated ? 256 : 128;
        return $"{processor}, {Environment.ProcessorCount} cores, {bits}-bit vectors, {RuntimeInformation.FrameworkDescription}";
    }
}
