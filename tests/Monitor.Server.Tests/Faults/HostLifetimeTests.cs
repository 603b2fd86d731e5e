using System.Runtime.CompilerServices;
using OperatorMonitor.Core.Monitoring;

namespace OperatorMonitor.Server.Tests.Faults;

public class HostLifetimeTests : SiteTest
{
    /// <summary>A server that has been taken over from starts again in the same process.</summary>
    [Fact]
    public async Task A_stopped_server_is_not_kept_in_memory()
    {
        // What a library sets up once for the whole process may hold on to the first server.
        await WorkAndRestartAsync();
        var stopped = WeakWriter();
        await WorkAndRestartAsync();

        await Patience.UntilAsync(() =>
        {
            GC.Collect();
            return !stopped.IsAlive;
        });
    }

    [Fact]
    public async Task A_replay_that_cannot_be_prepared_does_not_stop_the_server()
    {
        await Api.PutAsync("desks/desk-1", "{}");
        Sql("UPDATE Revisions SET Json = 'damaged'").Dispose();
        var log = CapturedLog.Of(this);

        await Host.WarmUpAsync();

        Assert.Contains("Could not prepare the replay", log.Text);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private WeakReference WeakWriter() => new(Host.Get<WriterLoop>());

    private async Task WorkAndRestartAsync()
    {
        await Agent.SendAsync("ann", "0.2");
        Assert.Equal(HttpStatusCode.OK, await Api.StatusAsync("/readyz"));
        await RestartAsync();
    }
}
