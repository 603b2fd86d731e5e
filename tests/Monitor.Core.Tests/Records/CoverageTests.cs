namespace OperatorMonitor.Core.Tests.Records;

public class CoverageTests : SiteTest
{
    /// <summary>In floating point, 0.3 − 0.2 is a little less than 0.1, and 0.8 − 0.2 a little more than 0.6.</summary>
    [Theory]
    [InlineData(0.3)]
    [InlineData(0.8)]
    public async Task Someone_who_never_reported_has_a_coverage_of_exactly_zero(double endSecond)
    {
        await PassAsync(0.2);
        await Agent.SendAsync("silent", "on", "duty");
        await PassAsync(1);

        var report = await Api.GetAsync($"report?from={Iso(0)}&to={Iso(endSecond)}");

        Assert.Equal(0, Assert.Single(report["operators"]!.AsArray())!.Number("coverage"));
    }
}
