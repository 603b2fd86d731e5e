namespace OperatorMonitor.Core.Tests.Room;

/// <summary>A site with anna, ben and the desk d1. Its times are in seconds from the start.</summary>
public abstract class RoomTest : Notifications.NotificationTest
{
    internal const int Minute = 60;
    internal const int Hour = 3600;

    private bool isSetUp;

    internal double Now => (Clock.GetUtcNow().UtcDateTime - Start).TotalSeconds;

    public override async Task InitializeAsync()
    {
        await base.InitializeAsync();
        if (!isSetUp)
        {
            isSetUp = true;
            await Api.PutAsync("operators/anna", """{"name":"Anna Berg"}""");
            await Api.PutAsync("operators/ben", """{"name":"Ben Okafor"}""");
            await Api.PutAsync("desks/d1", """{"name":"Desk 1"}""");
        }
    }

    internal async Task<string> ViewAsync(string id, params string[] keys) =>
        (await Api.GetAsync($"operators/{id}")).Pick(keys);

    internal async Task<string> OccupantAsync(string desk = "d1") =>
        (await Api.GetAsync($"desks/{desk}")).Text("operator");

    /// <param name="who">Null for nobody.</param>
    internal Task<JsonNode> SeatAsync(string? who, string desk = "d1") =>
        Api.PutAsync($"desks/{desk}/seat", new JsonObject { ["operator"] = who }.ToJsonString());

    /// <summary>Gives the duty's id.</summary>
    internal async Task<string> RosterAsync(string who, double start, double end, string? desk = null) =>
        (await Api.PostAsync("roster/duties", Duty(who, start, end, desk))).Text("id");

    internal static string Duty(string who, double start, double end, string? desk = null, bool isAbsent = false) =>
        new JsonObject
        {
            ["operator"] = who,
            ["start"] = Iso(start),
            ["end"] = Iso(end),
            ["desk"] = desk,
            ["isAbsent"] = isAbsent,
        }.ToJsonString();

    internal async Task CheckInAsync(string who, int rating)
    {
        var link = await Api.PostAsync($"operators/{who}/check-in/link");
        var ownPage = new ApiClient(Api.Site, link.Text("url").Split('#')[1]);
        await ownPage.PostAsync("/check-in/state", $$"""{"id":"{{Guid.NewGuid()}}","rating":{{rating}}}""");
    }

    /// <summary>Each as "operator kind absence endReason", oldest first.</summary>
    internal async Task<List<string>> AlarmsAsync()
    {
        var alarms = await Api.ListAsync("alarms");
        return
        [
            .. alarms
                .OrderBy(alarm => alarm.Number("id"))
                .Select(alarm => alarm.Pick("operator", "kind", "absence", "endReason")),
        ];
    }

    internal async Task<string> ReplayedAsync(string id, double second, params string[] keys)
    {
        var replay = await Api.GetAsync($"replay?at={Iso(second)}");
        return replay["operators"]!.AsArray().Single(view => view!.Text("id") == id)!.Pick(keys);
    }
}
