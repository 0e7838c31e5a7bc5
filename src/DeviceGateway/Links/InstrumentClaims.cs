using Bridge.Apparatus.Instruments;

namespace Bridge.DeviceGateway.Links;

/// <summary>The claims to all of a gateway's instruments, or to none.</summary>
internal sealed class InstrumentClaims : IDisposable
{
    private readonly List<InstrumentClaim?> _claims = [];
    private readonly List<string> _warnings = [];

    /// <inheritdoc cref="InstrumentClaim.Take"/>
    public InstrumentClaims(string? folder, IEnumerable<LinkAddress> links, string holder)
    {
        try
        {
            foreach (var link in links)
            {
                _claims.Add(folder is null ? null : InstrumentClaim.Take(folder, link, holder, _warnings.Add));
            }
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    /// <summary>One for each instrument that could not be claimed.</summary>
    public IReadOnlyList<string> Warnings => _warnings;

    /// <inheritdoc cref="InstrumentClaim.FollowingIn"/>
    public DriverContext FollowingIn(DriverContext context) =>
        _claims.Aggregate(context, (inner, claim) => claim?.FollowingIn(inner) ?? inner);

    public void Dispose()
    {
        _claims.ForEach(claim => claim?.Dispose());
        _claims.Clear();
    }
}
