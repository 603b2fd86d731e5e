using static OperatorMonitor.Engine.Tests.Alarms.Timeline;

namespace OperatorMonitor.Engine.Tests.Alarms;

/// <summary>When a silence is let pass. The scheduled shift ends at 21,600.</summary>
public class GraceTests
{
    [Fact]
    public void A_silence_at_the_end_of_the_shift_is_going_home() =>
        new Timeline().Read(0, Fine, validFor: 21_600).Until(30_000).Expect().ExpectDuty("21600 On>Off");

    [Fact]
    public void It_is_not_for_someone_in_alarm() =>
        new Timeline()
            .Read(0, CriticalPd, validFor: 21_600)
            .Until(30_000)
            .Expect("0 Raised Critical Unacknowledged", "21600 Raised NoData Unacknowledged");

    [Fact]
    public void Nor_for_someone_who_has_never_reported() =>
        new Timeline(new Policy { StaleAfterSeconds = 21_600 })
            .Until(30_000)
            .Expect("21600 Raised NoData Unacknowledged");

    [Theory]
    [InlineData(60, "700 Raised NoData Unacknowledged")]
    [InlineData(900, "1000 Raised NoData Unacknowledged")]
    public void Someone_who_only_checks_in_has_at_least_ten_minutes_for_the_first(int staleAfter, string alarm) =>
        new Timeline(new Policy { StaleAfterSeconds = staleAfter }, Duty.Off)
            .Given(state => state with { HasCheckInLink = true })
            .Go(100, Duty.On)
            .Until(2000)
            .Expect(alarm);

    [Fact]
    public void Someone_who_has_an_agent_too_has_the_usual_time() =>
        new Timeline()
            .Given(state => state with { HasCheckInLink = true })
            .Read(0, Fine, validFor: 60)
            .Go(10, Duty.Off)
            .Go(100, Duty.On)
            .Until(2000)
            .Expect("160 Raised NoData Unacknowledged");

    [Fact]
    public void A_break_voids_a_check_in() =>
        new Timeline()
            .CheckIn(0, Fine)
            .Go(10, Duty.Break, until: 100)
            .Until(2000)
            .Expect("160 Raised NoData Unacknowledged");

    [Fact]
    public void The_camera_may_lose_sight_of_someone_for_five_minutes() =>
        new Timeline().See(0, Fine, validFor: 20).Until(2000).Expect("320 Raised NoData Unacknowledged");

    [Fact]
    public void The_cameras_grace_starts_again_after_a_break() =>
        new Timeline()
            .See(0, Fine, validFor: 20)
            .Go(10, Duty.Break, until: 1000)
            .Until(2000)
            .Expect("1300 Raised NoData Unacknowledged");

    [Fact]
    public void A_camera_that_last_saw_them_before_they_came_to_work_gives_no_grace() =>
        new Timeline()
            .See(0, Fine, validFor: 100)
            .Go(10, Duty.Off)
            .Go(100, Duty.On)
            .Until(2000)
            .Expect("160 Raised NoData Unacknowledged");

    [Theory]
    [InlineData(ReadingSource.Agent, "1000 Raised NoData Unacknowledged")]
    [InlineData(ReadingSource.Camera, "360 Raised NoData Unacknowledged")]
    [InlineData(ReadingSource.CheckIn, "60 Raised NoData Unacknowledged")]
    public void A_lost_broker_excuses_only_an_agents_silence(ReadingSource source, string alarm) =>
        Excused().From(source, 0, Fine, validFor: 60).Until(2000).Expect(alarm);

    [Theory]
    [InlineData(ReadingSource.Camera)]
    [InlineData(ReadingSource.CheckIn)]
    public void It_does_so_beside_another_source_too(ReadingSource other) =>
        Excused()
            .Read(0, Fine, validFor: 60)
            .From(other, 0, Fine, validFor: 60)
            .Until(2000)
            .Expect("1000 Raised NoData Unacknowledged");

    [Theory]
    [InlineData(172_800, true)]
    [InlineData(172_801, false)]
    public void An_agent_is_forgotten_two_days_before_the_last_check_in(int checkedInAt, bool isRemembered)
    {
        var timeline = new Timeline().Read(0, Fine).CheckIn(checkedInAt, Fine);
        Assert.Equal(isRemembered, timeline.RuleState.HasAgent);
        Assert.Equal(isRemembered, timeline.Go(checkedInAt, Duty.Break).RuleState.HasAgent);
    }

    private static Timeline Excused() => new Timeline().Given(state => state with { ExcusedUntil = Time(1000) });
}
