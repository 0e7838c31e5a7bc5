using Bridge.Apparatus.Instruments;

namespace Bridge.DeviceGateway.Links;

/// <summary>The claims to all of a gateway's instruments, or to none.</summary>
internal sealed class InstrumentClaims : IDisposable
{
    private readonly List<InstrumentClaim?> _claims = [];

    /// <inheritdoc cref="InstrumentClaim.Take"/>
    public InstrumentClaims(string? folder, IEnumerable<LinkAddress> links, string holder)
    {
        try
        {
            foreach (var link in links)
            {
                _claims.Add(folder is null ? null : InstrumentClaim.Take(folder, link, holder));
            }
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public void Dispose()
    {
        _claims.ForEach(claim => claim?.Dispose());
        _claims.Clear();
    }
}
