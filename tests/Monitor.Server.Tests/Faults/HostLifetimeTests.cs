using System.Runtime.CompilerServices;
using OperatorMonitor.Core.Data;
using OperatorMonitor.Core.Monitoring.Writing;
using OperatorMonitor.Server.Hosting;

namespace OperatorMonitor.Server.Tests.Faults;

public class HostLifetimeTests : ServerTest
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

    [Fact]
    public void A_standby_that_cannot_prepare_says_so_and_goes_on()
    {
        using var log = new StringWriter();
        Standby.WarmUp(Host.Get<Database>(), log);
        Assert.Empty(log.ToString());

        Sql("UPDATE Revisions SET Json = 'damaged'").Dispose();
        Standby.WarmUp(Host.Get<Database>(), log);

        Assert.StartsWith("Could not prepare for a takeover", log.ToString());
    }

    [Theory]
    [InlineData("/healthz")]
    [InlineData("/readyz")]
    public async Task A_server_that_is_stopping_no_longer_invites_a_reload(string probe)
    {
        Assert.Equal(HttpStatusCode.OK, await Api.StatusAsync(probe));

        Host.Get<Microsoft.Extensions.Hosting.IHostApplicationLifetime>().StopApplication();

        Assert.Equal(HttpStatusCode.ServiceUnavailable, await Api.StatusAsync(probe));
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
