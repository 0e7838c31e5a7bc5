namespace Bridge.Lab.Common;

/// <summary>A headline number, with a remark such as "was 0.87".</summary>
internal sealed record Headline(string Name, string Value, string? Remark = null);
