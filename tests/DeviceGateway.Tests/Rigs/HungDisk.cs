using System.Reflection;
using Bridge.DeviceGateway.Journal;
using Bridge.DeviceGateway.Service;

namespace Bridge.DeviceGateway.Tests.Rigs;

/// <summary>Until it is disposed, every read and write of a gateway's journal waits, as on a network disk that has gone away.</summary>
internal sealed class HungDisk : IDisposable
{
    private readonly TaskCompletionSource _back = new();

    public HungDisk(Gateway gateway)
    {
        var database = typeof(JournalReader).GetFields(BindingFlags.Instance | BindingFlags.NonPublic)
            .Select(field => field.GetValue(gateway.Journal)).OfType<JournalDatabase>().Single();
        using var stuck = new ManualResetEventSlim();
        bool Stick()
        {
            stuck.Set();

            // It comes back in the end, so that a test whose own thread got stuck fails and does not hang.
            return _back.Task.Wait(TimeSpan.FromMinutes(1));
        }

        new Thread(() => database.Query("SELECT 1", _ => Stick())) { IsBackground = true }.Start();
        stuck.Wait();
    }

    public void Dispose() => _back.TrySetResult();
}
