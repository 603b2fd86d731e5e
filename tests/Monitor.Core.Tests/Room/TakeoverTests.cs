using OperatorMonitor.Core.Common;

namespace OperatorMonitor.Core.Tests.Room;

/// <summary>Anna sits at d1 and is rostered until the end of the first hour. The roster then seats Ben, who has not come.</summary>
public class TakeoverTests : RoomTest
{
    private const string Unconfirmed = "takeover-unconfirmed";

    [Theory]
    [InlineData("badge")]
    [InlineData("check-in")]
    [InlineData("seat")]
    [InlineData("answer")]
    public async Task The_question_stands_until_someone_says_that_they_have_come(string word)
    {
        await ChangeShiftAsync();
        await RestartAsync();
        Assert.Equal(Unconfirmed, await ViewAsync("ben", "flags"));
        await PassAsync(1);

        await (
            word switch
            {
                "badge" => Agent.SendAtDeskAsync("d1", "ben", "seat"),
                "check-in" => CheckInAsync("ben", 2),
                "seat" => SeatAsync("ben"),
                _ => AnswerAsync(hasTakenOver: true),
            }
        );

        Assert.Equal("d1 ", await ViewAsync("ben", "desk", "flags"));
        Assert.Equal(Unconfirmed, await ReplayedAsync("ben", Now - 1, "flags"));
        Assert.Contains(
            "settled meanwhile",
            await Api.RefusedAsync(409, "POST", "operators/ben/takeover", """{"hasTakenOver":false}""")
        );
    }

    [Fact]
    public async Task Nobody_is_asked_if_the_desk_fell_silent_in_between()
    {
        await RosterBothAsync();
        await ReportAsync(0.2, seconds: 50 * Minute);
        await PassAsync(12 * Minute);

        await Agent.SendAtDeskAsync("d1", "0.2");

        Assert.Equal("normal d1 ", await ViewAsync("ben", "status", "desk", "flags"));
    }

    [Fact]
    public async Task One_answer_gives_the_desk_and_the_time_since_back_to_whoever_stayed()
    {
        await ChannelAsync("room");
        await ChangeShiftAsync();
        await ReportAsync(0.7, seconds: 20 * Minute);
        await ExpectAsync("room", "firing ben performance critical");

        await AnswerAsync(hasTakenOver: false);

        await AssertGivenBackAsync();
        await RestartAsync();
        await AssertGivenBackAsync();
        await SettleAsync();
        var told = Receiver.TakeAll("room");
        Assert.Equal(
            ["resolved ben performance critical", "firing anna performance critical"],
            told.Select(message => message.Summary)
        );
        Assert.DoesNotContain(told, message => message.Json.ToJsonString().Contains("All clear"));

        var report = await Api.GetAsync($"report?from={Iso(0)}&to={Iso(Now)}");
        var lines = report["operators"]!
            .AsArray()
            .Select(line => line!.Pick("operator", "criticalSeconds", "noDataSeconds"));
        Assert.Equal([$"anna {20 * Minute} 0", $"ben 0 {25 * Minute}"], lines);
    }

    [Fact]
    public async Task If_whoever_stayed_is_at_another_desk_by_now_the_readings_go_to_the_desk_itself()
    {
        await ChangeShiftAsync();
        await Api.PutAsync("desks/d2", "{}");
        await SeatAsync("anna", "d2");

        await AnswerAsync(hasTakenOver: false);

        Assert.Equal("null", await OccupantAsync());
        Assert.Equal("normal 0.2", await ViewAsync("desk:d1", "status", "kr"));
        Assert.Empty(await Api.KrsAsync("ben"));
    }

    [Fact]
    public async Task Only_a_supervisor_answers()
    {
        await ChangeShiftAsync();
        var viewer = await ApiAsAsync("viewer", Role.Viewer);

        await viewer.RefusedAsync(403, "POST", "operators/ben/takeover", """{"hasTakenOver":false}""");
        Assert.Contains("Give true", await Api.RefusedAsync(400, "POST", "operators/ben/takeover", "{}"));
    }

    private async Task AssertGivenBackAsync()
    {
        Assert.Equal($"critical d1 {Iso(0)}", await ViewAsync("anna", "status", "desk", "dutySince"));
        Assert.Contains("overtime", await ViewAsync("anna", "flags"));
        Assert.Equal("no-data null null ", await ViewAsync("ben", "status", "desk", "kr", "flags"));
        Assert.Equal("critical d1 0.7", await ReplayedAsync("anna", Hour + (10 * Minute), "status", "desk", "kr"));
        Assert.Equal("no-data null", await ReplayedAsync("ben", Hour + (10 * Minute), "status", "desk"));
        Assert.Empty(await Api.KrsAsync("ben"));
        Assert.Equal(
            ["anna performance null not-theirs", "ben no-data not-arrived null", "anna performance null null"],
            await AlarmsAsync()
        );
    }

    private Task<System.Text.Json.Nodes.JsonNode> AnswerAsync(bool hasTakenOver) =>
        Api.PostAsync(
            "operators/ben/takeover",
            hasTakenOver ? """{"hasTakenOver":true}""" : """{"hasTakenOver":false}"""
        );

    private async Task RosterBothAsync()
    {
        await RosterAsync("anna", 0, Hour, "d1");
        await RosterAsync("ben", Hour, 9 * Hour, "d1");
    }

    /// <summary>It ends five minutes into Ben's duty.</summary>
    private async Task ChangeShiftAsync()
    {
        await RosterBothAsync();
        await ReportAsync(0.2, seconds: Hour + (5 * Minute));
        Assert.Equal($"normal d1 {Unconfirmed}", await ViewAsync("ben", "status", "desk", "flags"));
    }

    private async Task ReportAsync(double kr, int seconds)
    {
        for (var passed = 0; passed < seconds; passed += 5 * Minute)
        {
            await Agent.SendAtDeskAsync("d1", Invariant($$"""{"kr":{{kr}},"validFor":310}"""));
            await PassAsync(5 * Minute);
        }
    }
}
