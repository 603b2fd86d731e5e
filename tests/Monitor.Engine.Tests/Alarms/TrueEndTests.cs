using static OperatorMonitor.Engine.Tests.Alarms.Timeline;

namespace OperatorMonitor.Engine.Tests.Alarms;

/// <summary>An alarm ends for the reason that it gives, and a relapse calls again.</summary>
public class TrueEndTests
{
    [Fact]
    public void A_relapse_sounds_though_the_alarm_was_shelved() =>
        new Timeline()
            .Read(0, CriticalPd)
            .Shelve(5, 43_200)
            .Read(10, Fine)
            .Until(40)
            .Expect("0 Raised Critical Unacknowledged", "5 Shelved Critical Shelved", "40 Ended Critical Closed")
            .Read(100, 0.81)
            .Expect("100 Raised Critical Unacknowledged");

    [Fact]
    public void So_does_a_new_silence() =>
        new Timeline()
            .Shelve(70, 3600)
            .Read(80, Fine, validFor: 60)
            .Until(140)
            .Expect(
                "60 Raised NoData Unacknowledged",
                "70 Shelved NoData Shelved",
                "80 Ended NoData Closed",
                "140 Raised NoData Unacknowledged"
            );

    [Theory]
    [InlineData(false, "Unacknowledged")]
    [InlineData(true, "Shelved")]
    public void An_alarm_that_was_shelved_after_it_ended_sounds_again_unless_that_is_held(bool hold, string state)
    {
        var timeline = new Timeline()
            .Read(0, CriticalPd)
            .Read(10, Fine)
            .Shelve(50, 3600, hold: hold)
            .Read(60, CriticalPd);

        Assert.Equal(state, timeline.RuleState.PerformanceAlarm!.State.ToString());
    }

    [Fact]
    public void A_laxer_model_ends_an_alarm_and_says_so()
    {
        var timeline = new Timeline().Read(0, Warning).UseLaxModel(100).Until(130);

        Assert.Equal(EndReason.RulesChanged, timeline.Events[^1].Alarm.EndReason);
    }

    [Theory]
    [InlineData(Warning, EndReason.RulesChanged)]
    [InlineData(InDeadband, EndReason.RulesChanged)]
    [InlineData(Fine, EndReason.Recovered)]
    public void After_a_change_of_desk_only_a_new_reading_ends_it_and_only_a_better_one_is_a_recovery(
        double kr,
        EndReason reason
    )
    {
        var timeline = new Timeline()
            .Read(0, Warning)
            .UseLaxModel(100, changesDesk: true)
            .CheckIn(200, Fine)
            .Until(1000);
        timeline.Expect("10 Raised Warning Unacknowledged");

        timeline.Read(1000, kr).Until(1030).Expect("1030 Ended Warning Returned");

        Assert.Equal(reason, timeline.Events[^1].Alarm.EndReason);
    }

    [Fact]
    public void The_next_alarm_is_judged_by_the_new_model_alone()
    {
        var timeline = new Timeline().Read(0, Warning).UseLaxModel(100).Read(200, 0.5).Read(300, Warning).Until(330);

        Assert.Equal((Time(330), EndReason.Recovered), (timeline.Events[^1].At, timeline.Events[^1].Alarm.EndReason));
    }

    [Theory]
    [InlineData(Duty.Break, false)]
    [InlineData(Duty.Break, true)]
    [InlineData(Duty.Off, false)]
    [InlineData(Duty.Off, true)]
    public void An_agents_word_leaves_the_alarm_for_a_supervisor_whatever_they_did_before(Duty word, bool shelves)
    {
        var timeline = new Timeline().Read(0, CriticalPd);
        timeline = shelves ? timeline.Shelve(5, 3600, hold: true) : timeline.Acknowledge(5);

        var alarm = timeline.AgentSays(10, word).RuleState.PerformanceAlarm!;

        Assert.Equal((AlarmState.Returned, true), (alarm.State, alarm.IsEndedByAgent));
    }

    [Theory]
    [InlineData(Duty.Break)]
    [InlineData(Duty.Off)]
    public void A_desk_cannot_end_an_alarm_that_began_elsewhere(Duty word) =>
        new Timeline()
            .Read(0, CriticalBoth)
            .UseLaxModel(5, changesDesk: true)
            .DeskSends(6, CriticalBoth)
            .At(10, new AlarmRuleInput.AgentDuty(word, Time(10), IsFromDesk: true))
            .ExpectDuty();
}
