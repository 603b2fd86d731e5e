using NodaTime;
using OperatorMonitor.Engine.Shifts;
using OperatorMonitor.Engine.Tests.Alarms;
using static OperatorMonitor.Engine.Tests.Alarms.Timeline;

namespace OperatorMonitor.Engine.Tests.Shifts;

public class ShiftTests
{
    // The timeline starts at 08:00, so its shift ends six hours in.
    private const double ShiftEnd = 6 * 3600;

    [Theory]
    [InlineData("2026-03-17T05:00Z", "Early 03-17 05:00 8")]
    [InlineData("2026-03-17T04:59Z", "Night 03-16 21:00 8")]
    [InlineData("2026-03-29T01:30Z", "Night 03-28 21:00 7")]
    [InlineData("2026-10-25T01:30Z", "Night 10-24 20:00 9")]
    public void Shifts_follow_the_local_clock_across_midnight_and_both_changes_of_it(string at, string expected) =>
        Assert.Equal(expected, Describe(Berlin(Schedule.Default).ShiftAt(Utc(at))));

    [Fact]
    public void Shifts_tile_the_year_even_if_they_change_in_the_hour_that_the_clocks_do()
    {
        var shifts = Berlin(new Schedule([new("A", "02:30", "14:30"), new("B", "14:30", "02:30")]))
            .ShiftsBackFrom(Utc("2026-12-31T12:00Z"))
            .Take(730)
            .ToList();
        Assert.All(shifts.Zip(shifts.Skip(1)), pair =>
            Assert.True(pair.Second.End == pair.First.Start && pair.Second.Name != pair.First.Name)
        );
        Assert.Equal([11, 12, 13], shifts.Select(shift => (shift.End - shift.Start).TotalHours).Distinct().Order());
    }

    [Fact]
    public void Hours_that_no_shift_covers_are_between_shifts()
    {
        var calendar = Berlin(new Schedule([new("Day", "8:00", "17:00")]));
        Assert.Equal(" 03-17 16:00 15", Describe(calendar.ShiftAt(Utc("2026-03-17T20:00Z"))));
        Assert.Equal(
            ["Day 03-17 07:00 9", "Day 03-16 07:00 9"],
            calendar.ShiftsBackFrom(Utc("2026-03-17T20:00Z")).Take(2).Select(Describe)
        );
    }

    [Fact]
    public void A_new_schedule_leaves_past_shifts_as_they_were()
    {
        var calendar = new ShiftCalendar(
            [
                (default, Schedule.Default),
                (
                    Utc("2026-03-17T10:00Z"),
                    new Schedule([new("Day", "07:00", "19:00"), new("Night", "19:00", "07:00")])
                ),
            ],
            DateTimeZone.Utc
        );
        Assert.Equal(
            ["Night 03-17 19:00 12", "Early 03-17 06:00 13", "Night 03-16 22:00 8"],
            calendar.ShiftsBackFrom(Utc("2026-03-17T20:00Z")).Take(3).Select(Describe)
        );
    }

    [Fact]
    public void A_bad_schedule_lists_its_faults() =>
        Assert.Equal(
            ["timeZone", "shifts[1]", "shifts[2].name", "shifts[2].end"],
            Assert
                .Throws<InvalidInputException>(() =>
                    Schedule.FromJson(
                        """
                        {"timeZone":"CEST","shifts":[{"name":"A","start":"22:00","end":"06:00"},{"name":"B","start":"05:00","end":"12:00"},{"name":"","start":"12:00","end":"noon"}]}
                        """
                    )
                )
                .Problems.Select(problem => problem.Path)
        );

    [Theory]
    [InlineData(-15 * 60, Duty.Off)]
    [InlineData(15 * 60, Duty.Off)]
    [InlineData((-15 * 60) - 1, Duty.On)]
    [InlineData((15 * 60) + 1, Duty.On)]
    public void Silence_around_the_end_of_a_shift_is_going_home_and_any_other_is_an_alarm(int silentAt, Duty expected)
    {
        var watch = new Timeline()
            .Read(0, Fine)
            .Read(ShiftEnd + silentAt - 60, Fine, validFor: 60)
            .Until(ShiftEnd + 3600)
            .RuleState;
        Assert.Equal((expected, expected == Duty.On), (watch.Duty, watch.NoDataAlarm is not null));
    }

    [Fact]
    public void A_reading_that_long_outlasts_the_shift_ends_in_an_alarm() =>
        new Timeline()
            .Read(0, Fine)
            .Read(ShiftEnd - 600, Fine, validFor: 7200)
            .Until(ShiftEnd + 9000)
            .Expect("28200 Raised NoData Unacknowledged");

    [Fact]
    public void Someone_who_has_just_come_on_duty_is_not_sent_home() =>
        new Timeline()
            .Go(0, Duty.Off)
            .Read(ShiftEnd - 300, Fine, validFor: 60)
            .Until(ShiftEnd)
            .Expect("21360 Raised NoData Unacknowledged");

    [Fact]
    public void Silence_does_not_end_a_performance_alarm_at_the_end_of_a_shift_either() =>
        new Timeline()
            .Read(0, Fine)
            .Read(ShiftEnd, CriticalPd, validFor: 60)
            .Until(ShiftEnd + 3600)
            .Expect("21600 Raised Critical Unacknowledged", "21660 Raised NoData Unacknowledged");

    [Fact]
    public void The_alarm_load_counts_floods_and_chattering()
    {
        var chattering = new Timeline();
        for (var turn = 0; turn < 3; turn++)
        {
            chattering.Read(turn * 200, CriticalPd).Read((turn * 200) + 1, Fine);
        }

        var flood = Enumerable
            .Range(0, 11)
            .Select(number => new Timeline().Read(0, Fine).Read(1200 + number, CriticalPd).Events);
        Assert.Equal(
            new AlarmLoad(14, 14 / 6.0, 11, 1, 1),
            AlarmLoad.Of(flood.Append(chattering.Events), Start, Time(3600))
        );
    }

    private static ShiftCalendar Berlin(Schedule schedule) =>
        new([(default, schedule with { TimeZone = "Europe/Berlin" })], DateTimeZone.Utc);

    private static DateTime Utc(string text) =>
        DateTimeOffset.Parse(text, System.Globalization.CultureInfo.InvariantCulture).UtcDateTime;

    private static string Describe(Shift shift) =>
        FormattableString.Invariant($"{shift.Name} {shift.Start:MM-dd HH:mm} {(shift.End - shift.Start).TotalHours}");
}
