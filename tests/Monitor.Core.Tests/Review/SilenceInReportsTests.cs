using OperatorMonitor.Core.Tests.OwnPage;

namespace OperatorMonitor.Core.Tests.Review;

/// <summary>Reports count the time without a current reading also where no alarm records it, whatever range they are for.</summary>
public class SilenceInReportsTests : OwnPageTest
{
    [Fact]
    public async Task A_check_in_that_a_break_voided_does_not_cover_the_cameras_grace()
    {
        await AllowCameraAsync();
        await RateAsync(rating: 1);
        await PassAsync(10);
        await SetDutyAsync("break");
        await PassAsync(10);
        await SetDutyAsync("on");
        await SeeAsync(0.1);
        await PassAsync(100);

        Assert.Equal("25 85", await SecondsAsync(0, 120));
    }

    [Fact]
    public async Task A_reading_that_is_stamped_before_a_check_in_and_arrives_after_it_leaves_no_gap()
    {
        await AllowCameraAsync();
        await PassAsync(10);
        await RateAsync(rating: 1);
        await PassAsync(20);
        await Agent.SendAsync("anna", Reading(0.1, 5));
        await SeeAsync(0.1);
        await PassAsync(10);

        Assert.Equal("30 0", await SecondsAsync(0, 40));
    }

    [Fact]
    public async Task A_reading_that_was_on_its_way_at_the_start_counts_from_its_arrival()
    {
        await AllowCameraAsync();
        await SeeAsync(0.1);
        await PassAsync(40);
        await Agent.SendAsync("anna", Reading(0.1, 20));
        await PassAsync(60);

        Assert.Equal("40 30", await SecondsAsync(30, 100));
    }

    [Fact]
    public async Task A_delayed_and_worse_reading_that_overtook_one_from_a_fast_clock_counts_from_its_arrival()
    {
        await AllowCameraAsync();
        await SeeAsync(0.1);
        await Agent.SendAsync("anna", $$"""{"kr":0.1,"ts":"{{Iso(4)}}","validFor":10}""");
        await PassAsync(40);
        await Agent.SendAsync("anna", $$"""{"kr":0.15,"ts":"{{Iso(2)}}","validFor":3600}""");
        await PassAsync(60);

        Assert.Equal("60 10", await SecondsAsync(30, 100));
    }

    [Fact]
    public async Task A_reading_ends_the_one_before_it_that_would_have_lasted_longer()
    {
        await AllowCameraAsync();
        await SeeAsync(0.1);
        await Agent.SendAsync("anna", """{"kr":0.1,"validFor":3600}""");
        await PassAsync(10);
        await Agent.SendAsync("anna", """{"kr":0.1,"validFor":20}""");
        await PassAsync(90);

        Assert.Equal("30 70", await SecondsAsync(0, 100));
    }

    [Fact]
    public async Task Time_that_is_repeated_is_not_normal_without_a_reading()
    {
        await PassAsync(Hour);
        await SetDutyAsync("on");
        await PassAsync(20 * Minute);
        await SetClockBackAsync(Hour);
        await PassAsync(Hour);

        Assert.Equal($"0 {Hour}", await SecondsAsync(20 * Minute, 80 * Minute));
    }

    [Fact]
    public async Task An_alarm_is_counted_once_when_the_clock_is_set_back_to_before_it()
    {
        await PassAsync(100);
        await Agent.SendAsync("anna", """{"kr":0.63,"validFor":3600}""");
        await PassAsync(10);
        await SetClockBackAsync(100);
        await Api.PostAsync("alarms/1/acknowledge");
        await PassAsync(200);

        Assert.Equal("1", (await AnnaAsync(0, 50)).Text("alarms"));
        Assert.Equal("0", (await AnnaAsync(50, 200)).Text("alarms"));
    }

    [Fact]
    public async Task A_check_in_from_before_the_range_counts_although_an_earlier_one_was_voided()
    {
        await SetDutyAsync("on");
        await PassAsync(20);
        await SetClockBackAsync(10);
        await PassAsync(20);
        await RateAsync(rating: 3);
        await PassAsync(10);
        await SetDutyAsync("break");
        await PassAsync(10);
        await SetDutyAsync("on");
        await RateAsync(rating: 1);
        await PassAsync(100);

        var shown = await Api.GetAsync("operators/anna");
        var reported = await AnnaAsync(100, 150);
        Assert.Equal(shown.Number("pt"), reported.Number("lowestPt"), 1e-9);
    }

    [Fact]
    public async Task A_voided_check_in_stays_void_when_the_clock_is_set_back()
    {
        await RateAsync(rating: 3);
        await PassAsync(10);
        await SetDutyAsync("break");
        await PassAsync(10);
        await SetDutyAsync("on");
        await PassAsync(20);
        await SetClockBackAsync(10);
        await PassAsync(120);

        Assert.Equal("50 null", (await AnnaAsync(100, 150)).Pick("noDataSeconds", "lowestPt"));
    }

    [Fact]
    public async Task A_check_in_is_void_after_a_break_that_the_clock_puts_before_it()
    {
        await PassAsync(100);
        await RateAsync(rating: 3);
        await PassAsync(10);
        await SetClockBackAsync(60);
        await SetDutyAsync("break");
        await PassAsync(10);
        await SetDutyAsync("on");
        await PassAsync(120);

        Assert.Equal("30 null", (await AnnaAsync(120, 150)).Pick("noDataSeconds", "lowestPt"));
    }

    [Theory]
    [InlineData(60, 90)]
    [InlineData(70, 90)]
    [InlineData(60, 150)]
    public async Task A_break_voids_a_check_in_for_all_of_repeated_time_wherever_the_range_ends(int from, int to)
    {
        await RateAsync(rating: 3);
        await PassAsync(100);
        await SetDutyAsync("break");
        await PassAsync(10);
        await SetDutyAsync("on");
        await PassAsync(10);
        await SetClockBackAsync(60);
        await PassAsync(120);

        Assert.Equal($"0 {to - from}", await SecondsAsync(from, to));
    }

    [Fact]
    public async Task After_repeated_time_the_check_in_that_was_given_last_counts()
    {
        await PassAsync(100);
        await RateAsync(rating: 3);
        await PassAsync(10);
        await SetClockBackAsync(60);
        await PassAsync(10);
        await RateAsync(rating: 9);
        await PassAsync(120);

        var live = await Api.GetAsync("operators/anna");
        Assert.Equal(live.Pick("pt"), (await AnnaAsync(120, 150)).Pick("lowestPt"));
    }

    private Task<JsonNode> AllowCameraAsync() => Api.PutAsync("camera", """{"mode":"alarm"}""");

    private Task<JsonNode> RateAsync(int rating) =>
        AnnasPage.PostAsync("/check-in/state", $$"""{"id":"{{Guid.NewGuid()}}","rating":{{rating}}}""");

    private Task<JsonNode> SetDutyAsync(string duty) =>
        Api.PutAsync("operators/anna/duty", $$"""{"duty":"{{duty}}"}""");

    private async Task<JsonNode> AnnaAsync(double from, double to)
    {
        var report = await Api.GetAsync($"report?from={Iso(from)}&to={Iso(to)}");
        return report["operators"]!.AsArray().Single(row => row!.Text("name") == "Anna Berg")!;
    }

    private async Task<string> SecondsAsync(double from, double to) =>
        (await AnnaAsync(from, to)).Pick("normalSeconds", "noDataSeconds");
}
