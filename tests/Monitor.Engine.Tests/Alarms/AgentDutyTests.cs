using static OperatorMonitor.Engine.Tests.Alarms.Timeline;

namespace OperatorMonitor.Engine.Tests.Alarms;

public class AgentDutyTests
{
    [Fact]
    public void A_break_lasts_an_hour_from_when_it_was_sent() =>
        Reporting().AgentSays(600, Duty.Break, sentAt: 100).Until(9000).ExpectDuty("600 On>Break", "3700 Break>On");

    [Fact]
    public void A_break_that_arrives_when_it_is_over_changes_nothing() =>
        Reporting().AgentSays(3700, Duty.Break, sentAt: 100).ExpectDuty();

    [Fact]
    public void An_agent_that_keeps_saying_break_hides_nobody_for_more_than_the_first_hour() =>
        Reporting()
            .AgentSays(0, Duty.Break)
            .AgentSays(7200, Duty.Break)
            .AgentSays(14_400, Duty.Break)
            .ExpectDuty("0 On>Break", "3600 Break>On")
            .AgentSays(21_601, Duty.Break)
            .ExpectDuty("21601 On>Break");

    [Fact]
    public void An_old_break_that_arrives_late_does_not_make_the_next_one_new() =>
        Reporting()
            .AgentSays(8000, Duty.Break)
            .AgentSays(8001, Duty.Break, sentAt: 0)
            .AgentSays(12_000, Duty.Break)
            .ExpectDuty("8000 On>Break", "11600 Break>On");

    [Fact]
    public void After_saying_on_an_agent_may_ask_for_another_break() =>
        Reporting()
            .AgentSays(0, Duty.Break)
            .AgentSays(100, Duty.On)
            .AgentSays(200, Duty.Break)
            .ExpectDuty("0 On>Break", "100 Break>On", "200 On>Break");

    [Fact]
    public void An_agent_does_not_lengthen_a_supervisors_break() =>
        Reporting()
            .Go(0, Duty.Break, until: 600)
            .AgentSays(100, Duty.Break)
            .Until(9000)
            .ExpectDuty("0 On>Break", "600 Break>On");

    [Fact]
    public void An_agents_break_does_not_undo_a_sign_off() =>
        Reporting().Go(0, Duty.Off, until: 9000).AgentSays(100, Duty.Break).ExpectDuty("0 On>Off");

    [Fact]
    public void Without_a_roster_an_agents_off_is_believed() =>
        Reporting().Read(1, CriticalPd).AgentSays(100, Duty.Off).ExpectDuty("100 On>Off");

    [Theory]
    [InlineData(Duty.Break)]
    [InlineData(Duty.Off)]
    public void Another_end_to_a_break_or_a_sign_off_is_recorded_and_the_same_end_is_not(Duty duty) =>
        Reporting()
            .Go(0, duty, until: 600)
            .Go(10, duty, until: 600)
            .Go(20, duty, until: 900)
            .ExpectDuty($"0 On>{duty}", $"20 {duty}>{duty}");

    [Fact]
    public void An_empty_desk_that_must_be_staffed_takes_no_break() =>
        Reporting()
            .At(0, new AlarmRuleInput.Rostered(RosteredDuty.Endless(Start)))
            .ExpectDuty("0 On>On")
            .AgentSays(100, Duty.Break)
            .ExpectDuty();

    private static Timeline Reporting() => new Timeline().Read(0, Fine);
}
