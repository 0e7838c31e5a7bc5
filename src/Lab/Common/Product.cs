using System.Reflection;

namespace Bridge.Lab.Common;

/// <summary>How results, reports and exports name what made them.</summary>
internal static class Product
{
    public const string Name = "becbridge";

    public static string Version =>
        typeof(Product).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion.Split('+')[0];
}
