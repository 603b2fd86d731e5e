using static OperatorMonitor.Engine.Tests.Alarms.Timeline;

namespace OperatorMonitor.Engine.Tests.Alarms;

public class BreachTests
{
    [Fact]
    public void A_warning_waits_for_its_delay_and_needs_no_further_reading() =>
        new Timeline().Read(0, Warning).Until(9.999).Expect().Until(25).Expect("10 Raised Warning Unacknowledged");

    [Fact]
    public void A_dip_shorter_than_the_delay_raises_nothing() =>
        new Timeline().Read(0, Warning).Read(9, Fine).Read(10, Warning).Read(19, Fine).Until(100).Expect();

    [Fact]
    public void Critical_is_immediate_and_names_its_causes()
    {
        var timeline = new Timeline().Read(0, CriticalPd).Expect("0 Raised Critical Unacknowledged");
        Assert.Equal(Causes.Pd, timeline.RuleState.PerformanceAlarm!.Causes);
        timeline
            .Read(1, CriticalBoth)
            .Read(2, CriticalPd)
            .Read(3, CriticalBoth)
            .Expect("1 CausesGrew Critical Unacknowledged");
        Assert.Equal(Causes.Pt | Causes.Pd | Causes.Kr, timeline.RuleState.PerformanceAlarm!.Causes);
    }

    [Fact]
    public void Pt_alone_can_breach() => Assert.Equal(Causes.Pt, new Timeline(
                new Policy
                {
                    Warning = new(0.95, 0),
                    Critical = new(0.8, 0) { Kr = 1 },
                }
            ).Read(0, CriticalBoth).RuleState.PerformanceAlarm!.Causes);

    [Fact]
    public void Clearing_takes_the_deadband_and_the_whole_clear_delay() =>
        new Timeline()
            .Read(0, Warning)
            .Read(20, InDeadband)
            .Until(200)
            .Expect("10 Raised Warning Unacknowledged")
            .Read(200, Fine)
            .Read(229, InDeadband)
            .Read(230, Fine)
            .Until(259)
            .Expect()
            .Until(300)
            .Expect("260 Ended Warning Returned");

    [Fact]
    public void Flapping_at_a_limit_is_one_alarm()
    {
        var timeline = new Timeline();
        for (var second = 0; second < 3600; second += 12)
        {
            timeline.Read(second, second % 24 == 0 ? 0.36 : 0.30);
        }

        timeline.Expect("10 Raised Warning Unacknowledged");
    }

    [Fact]
    public void A_deadband_beyond_a_fresh_operators_value_can_still_clear() =>
        new Timeline(new Policy { Warning = new(0.99, 0.95), Deadband = 0.04 })
            .Read(0, Warning)
            .Read(20, 0)
            .Until(60)
            .Expect("10 Raised Warning Unacknowledged", "50 Ended Warning Returned");

    [Fact]
    public void Leaving_critical_is_no_all_clear_while_the_warning_limit_is_missed() =>
        new Timeline()
            .Read(0, CriticalPd)
            .Read(2, Fine)
            .Read(28, Warning)
            .Until(100)
            .Expect("0 Raised Critical Unacknowledged", "32 SeverityFell Warning Unacknowledged");

    [Fact]
    public void Readings_sent_in_one_batch_count_by_their_own_times() =>
        new Timeline()
            .Read(50, Warning, ts: 10)
            .Read(50, Warning, ts: 25)
            .Read(50, Fine, ts: 40)
            .Expect("50 Raised Warning Unacknowledged");

    [Fact]
    public void A_slow_workstation_clock_shortens_no_delay() =>
        new Timeline().Read(50, Warning, ts: 10).Read(55, Fine, ts: 15).Until(100).Expect();

    [Fact]
    public void A_time_in_the_future_shortens_no_delay() =>
        new Timeline()
            .Read(0, CriticalPd)
            .Read(1, Fine)
            .Read(2, Fine, ts: 47)
            .Until(40)
            .Expect("0 Raised Critical Unacknowledged", "31 Ended Critical Returned");

    [Fact]
    public void Old_and_expired_readings_neither_raise_nor_clear() =>
        new Timeline()
            .Read(10, Fine)
            .Read(11, CriticalPd, ts: 5)
            .Read(100, CriticalPd, validFor: 60, ts: 40)
            .Expect()
            .Read(101, CriticalPd)
            .Read(102, Fine, ts: 100)
            .Until(200)
            .Expect("101 Raised Critical Unacknowledged");

    [Fact]
    public void Readings_still_count_after_the_clock_is_set_back() =>
        new Timeline().Read(0, Fine).Read(3600, Fine).Read(10, CriticalPd).Expect("10 Raised Critical Unacknowledged");

    [Fact]
    public void A_new_policy_judges_the_current_reading() =>
        new Timeline()
            .Read(0, InDeadband)
            .Adopt(5, new Policy { Warning = new(0.95, 0.99), Critical = new(0.8, 0.98) })
            .Expect("5 Raised Critical Unacknowledged");

    [Fact]
    public void A_shortened_delay_fires_at_the_change_and_not_in_the_past() =>
        new Timeline()
            .Read(0, Warning)
            .Adopt(8, new Policy { WarningDelaySeconds = 2 })
            .Expect("8 Raised Warning Unacknowledged");

    [Fact]
    public void Events_do_not_depend_on_how_often_the_rule_runs()
    {
        var total = 0;
        for (var seed = 0; seed < 100; seed++)
        {
            var (random, lazy, eager) = (new Random(seed), new Timeline(), new Timeline());
            for (var (step, second) = (0, 0); step < 80; step++)
            {
                var pause = random.GetItems([1, 3, 10, 30, 70], 1)[0];
                for (var tick = 0; tick < pause; tick++)
                {
                    eager.Until(++second);
                }

                var id = lazy.RuleState.OpenAlarms.Select(alarm => alarm.Id).LastOrDefault();
                AlarmRuleInput input = random.Next(12) switch
                {
                    0 => new AlarmRuleInput.SetDuty((Duty)random.Next(3)),
                    1 => new AlarmRuleInput.Acknowledge(id, "sam"),
                    2 => new AlarmRuleInput.Shelve(id, "sam", TimeSpan.FromSeconds(45), "known"),
                    _ => new AlarmRuleInput.Measured(
                        new Reading(Time(second), random.NextDouble() * 0.55, Time(second + 60))
                    ),
                };
                Assert.Equal(eager.At(second, input).RuleState, lazy.At(second, input).RuleState);
                Assert.Equal(
                    lazy.RuleState.Severity,
                    lazy.RuleState.PerformanceAlarm is { EndedAt: null } open ? open.Severity : null
                );
            }

            Assert.Equal(eager.Events, lazy.Events);
            total += lazy.Events.Count;
        }

        Assert.InRange(total, 2000, 20_000);
    }

    [Fact]
    public void Pt_has_a_deadband_too()
    {
        // Pt passes 95 % at a K_R of 0.54, and 97 % at about 0.52.
        var ptOnly = new Policy { Warning = new(0.95, 0), Critical = new(0, 0) };
        new Timeline(ptOnly)
            .Read(0, 0.56)
            .Read(20, 0.535)
            .Read(100, Fine)
            .Until(200)
            .Expect("10 Raised Warning Unacknowledged", "130 Ended Warning Returned");
    }

    [Fact]
    public void A_breach_that_a_batch_spans_is_raised_though_its_last_reading_is_fine() =>
        new Timeline(new Policy { ClearDelaySeconds = 0 })
            .Read(20, Warning, ts: 0)
            .Read(20, Fine, ts: 15)
            .Expect("20 Raised Warning Unacknowledged", "20 Ended Warning Returned");
}
