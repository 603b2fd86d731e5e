using OperatorMonitor.Core.Features.Privacy;

namespace OperatorMonitor.Server.Tests.Storage;

[Trait(Suite.Name, Suite.Full)]
public class BlockedCheckpointTests : ServerTest
{
    internal override bool IsOnDisk => true;

    [Fact]
    public async Task Traces_of_an_erasure_that_a_long_read_kept_are_removed_by_the_next_sweep()
    {
        await Agent.SendAsync("zelda", 0.2);
        await Agent.SendAsync("zelda", "off", "duty");

        using (Sql("BEGIN; CREATE TEMP TABLE held AS SELECT count(*) FROM Operators"))
        {
            await Api.OkAsync("DELETE", "operators/zelda", null);
            Assert.True(await HasTracesAsync());
        }

        await Host.Get<RetentionSweeper>().SweepAsync(default);
        Assert.False(await HasTracesAsync());
    }

    private async Task<bool> HasTracesAsync()
    {
        var stored = await StoredBytesAsync();
        return stored.AsSpan().IndexOf("zelda"u8) >= 0;
    }
}
