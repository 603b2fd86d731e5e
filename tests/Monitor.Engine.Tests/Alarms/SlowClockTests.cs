using static OperatorMonitor.Engine.Tests.Alarms.Timeline;

namespace OperatorMonitor.Engine.Tests.Alarms;

public class SlowClockTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(300)]
    public void Three_messages_that_stay_as_old_put_them_on_duty_with_no_data(int every)
    {
        var timeline = Send(new Timeline(duty: Duty.Off), (0, 180), (every, 180.9));
        Assert.Null(timeline.RuleState.SlowClock);

        Send(timeline, (2 * every, 180)).Expect($"{2 * every} Raised NoData Unacknowledged");

        Assert.Equal((Duty.On, TimeSpan.FromMinutes(3)), (timeline.RuleState.Duty, timeline.RuleState.SlowClock?.Lag));
    }

    [Fact]
    public void A_backlog_that_catches_up_leaves_them_off_duty()
    {
        var messages = Enumerable.Range(0, 1000).Select(index => (index / 10.0, 7200.0 - index));

        Send(new Timeline(duty: Duty.Off), [.. messages]).ExpectDuty().Expect();
    }

    [Fact]
    public void So_does_a_late_message_each_morning() =>
        Send(new Timeline(duty: Duty.Off), (0, 50_000), (86_400, 50_000), (172_800, 50_000)).ExpectDuty();

    [Fact]
    public void Old_readings_beside_current_ones_are_no_slow_clock() =>
        Assert.Null(Send(new Timeline().Read(0, Fine), (1, 180), (2, 180), (3, 180)).RuleState.SlowClock);

    [Fact]
    public void A_reading_in_time_ends_it_and_a_check_in_does_not()
    {
        var timeline = Slow().CheckIn(10, Fine);
        Assert.NotNull(timeline.RuleState.SlowClock);

        Assert.Null(timeline.Read(20, Fine).RuleState.SlowClock);
    }

    [Fact]
    public void It_is_forgotten_ten_minutes_after_the_messages_stop()
    {
        var timeline = Send(Slow(), (400, 180));

        Assert.NotNull(timeline.Until(999).RuleState.SlowClock);
        Assert.Null(timeline.Until(1000).RuleState.SlowClock);
    }

    [Fact]
    public void It_flags_someone_who_is_signed_off_and_leaves_them_so()
    {
        var state = Send(new Timeline().Go(0, Duty.Off, until: 9000), (1, 180), (2, 180), (3, 180)).RuleState;

        Assert.Equal((Duty.Off, true), (state.Duty, state.SlowClock is not null));
    }

    [Fact]
    public void Nobody_counts_as_gone_home_while_it_reports()
    {
        var duty = RosteredDuty.Of(Time(0), Time(300), handover: TimeSpan.FromSeconds(100));
        var timeline = new Timeline().At(0, new AlarmRuleInput.Rostered(duty)).Read(0, Fine, validFor: 250);

        Send(timeline, (260, 180), (270, 180), (280, 180)).Until(500).Expect("280 Raised NoData Unacknowledged");
    }

    private static Timeline Slow() => Send(new Timeline(duty: Duty.Off), (0, 180), (1, 180), (2, 180));

    private static Timeline Send(Timeline timeline, params (double Second, double Age)[] messages)
    {
        foreach (var (second, age) in messages)
        {
            timeline.At(second, new AlarmRuleInput.TooOld(Time(second), TimeSpan.FromSeconds(age)));
        }

        return timeline;
    }
}
