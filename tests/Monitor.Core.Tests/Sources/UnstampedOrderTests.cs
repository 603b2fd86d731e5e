namespace OperatorMonitor.Core.Tests.Sources;

public class UnstampedOrderTests : SiteTest
{
    [Fact]
    public async Task A_reading_without_ts_that_was_placed_just_ahead_hides_no_later_one()
    {
        await Agent.SendAsync("anna", Reading(0.4, second: 3));
        await PassAsync(2.5);
        await Agent.SendAsync("anna", 0.1, validFor: 7200);
        await PassAsync(30);

        await Agent.SendAsync("anna", Reading(0.6, second: 2.75));

        Assert.Equal("critical", await Api.OperatorStatusAsync("anna"));
    }
}
