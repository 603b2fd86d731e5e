using static OperatorMonitor.Engine.Tests.Alarms.Timeline;

namespace OperatorMonitor.Engine.Tests.Alarms;

/// <summary>Readings that go on after a supervisor has signed someone off.</summary>
public class PresenceTests
{
    [Theory]
    [InlineData(ReadingSource.Agent, true)]
    [InlineData(ReadingSource.Camera, true)]
    [InlineData(ReadingSource.CheckIn, false)]
    public void A_minute_of_measurements_asks_who_is_there(ReadingSource source, bool asks)
    {
        var timeline = SignedOff().From(source, 100, Fine).From(source, 130, Fine);
        Assert.False(IsAsked(timeline.Until(159)));
        Assert.Equal(asks, IsAsked(timeline.Until(160)));
    }

    [Fact]
    public void Readings_that_stop_within_the_minute_ask_nothing() =>
        Assert.False(IsAsked(SignedOff().Read(100, Fine, validFor: 60).Until(2000)));

    [Fact]
    public void Nobody_is_asked_about_someone_on_duty() =>
        Assert.False(IsAsked(new Timeline().Read(0, Fine).Until(2000)));

    [Fact]
    public void An_answer_before_the_question_does_not_count()
    {
        var timeline = SignedOff().Read(100, Fine).At(110, new AlarmRuleInput.NobodyThere());
        Assert.True(IsAsked(timeline.Until(160)));
    }

    [Theory]
    [InlineData(899, false)]
    [InlineData(900, true)]
    public void An_answer_lapses_after_ten_minutes_of_silence(int resumesAt, bool asksAgain)
    {
        var timeline = SignedOff()
            .Read(100, Fine, validFor: 200)
            .At(200, new AlarmRuleInput.NobodyThere())
            .Read(resumesAt, Fine);
        Assert.Equal(asksAgain, IsAsked(timeline.Until(2000)));
    }

    [Fact]
    public void A_question_stays_open_across_a_silence_until_they_are_on_duty_again()
    {
        var timeline = SignedOff().Read(100, Fine, validFor: 200).Read(2000, Fine);
        Assert.True(IsAsked(timeline));
        Assert.False(IsAsked(timeline.Go(2001, Duty.On).Until(3000)));
    }

    [Fact]
    public void A_desk_that_still_reports_a_minute_into_a_break_asks_who_is_there()
    {
        var timeline = OnBreak().DeskSends(100, Fine).DeskSends(159, Fine);
        Assert.False(IsAsked(timeline.Until(200)));

        Assert.True(IsAsked(timeline.DeskSends(200, Fine)));
    }

    [Fact]
    public void A_sensor_of_their_own_may_go_on_a_break_with_them() =>
        Assert.False(IsAsked(OnBreak().Read(100, Fine).Read(200, Fine).Until(500)));

    private static Timeline OnBreak() => new Timeline().Go(0, Duty.Break, until: 9000);

    private static Timeline SignedOff() => new Timeline().Go(0, Duty.Off, until: 9000);

    private static bool IsAsked(Timeline timeline) => timeline.RuleState.PresenceQuestion == PresenceQuestion.Open;
}
