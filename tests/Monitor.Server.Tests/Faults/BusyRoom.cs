using System.Net.Http.Headers;
using System.Net.Sockets;
using System.Text;
using Microsoft.Data.Sqlite;

namespace OperatorMonitor.Server.Tests.Faults;

/// <summary>
/// Seats people, changes the roster, imports and undoes logs and asks for trends, all at once and without end, on a
/// server that may be killed at any moment. Like a careful client, it repeats what got no answer, or a 503.
/// </summary>
internal sealed class BusyRoom(ServerProcess server) : IDisposable
{
    private const int People = 8;
    private const int Desks = 3;
    private const int RowsPerLog = 5000;
    private const int SecondsBetweenRows = 2;
    private const long HourMs = 3_600_000;

    // Each log has hours of its own, and each duty too.
    private const int HoursPerLog = 4;
    private const int DaysOfLogs = 360;

    private readonly HttpClient agent = new(new SocketsHttpHandler { UseProxy = false });
    private readonly long startHour = Traffic.Now / HourMs * HourMs;
    private readonly List<string> readings = [];
    private readonly List<long> keptLogs = [];
    private readonly List<long> duties = [];
    private readonly int[] rounds = new int[4];
    private Task working = Task.CompletedTask;
    private volatile bool finishing;

    private ApiClient Api => server.Api;

    private long FirstLogStart => startHour - (DaysOfLogs * 24 * HourMs);

    private string Trends => $"trends?from={FirstLogStart}&to={startHour}&by=week";

    public async Task StartAsync()
    {
        var secret = Encoding.UTF8.GetBytes($"{TestAgent.Name}:{server.Password}");
        agent.DefaultRequestHeaders.Authorization = new AuthenticationHeaderValue(
            "Basic",
            Convert.ToBase64String(secret)
        );
        var staff = Enumerable.Range(0, People).Select(number => $"staff-{number},Staff {number}\n");
        await Api.PostAsync("people/import", $"id,name\nrostered,Rostered\n{string.Concat(staff)}");
        for (var desk = 0; desk < Desks; desk++)
        {
            await Api.PutAsync($"desks/d{desk}", "{}");
        }

        Func<int, Task>[] jobs = [SeatAsync, ChangeRosterAsync, ImportAsync, _ => AnsweredAsync("GET", Trends)];
        working = Task.WhenAll(jobs.Select(RepeatAsync));
    }

    /// <summary>Waits until each kind of work has been done once more.</summary>
    public Task GoOnAsync()
    {
        int[] before = [.. rounds];
        return Patience.UntilAsync(() =>
        {
            ThrowIfFailed();
            return rounds.Zip(before).All(pair => pair.First > pair.Second);
        });
    }

    public Task FinishAsync()
    {
        finishing = true;
        return working.WaitAsync(Patience.Limit);
    }

    /// <summary>All that was answered is there once, all that was undone is gone, and the summaries are true.</summary>
    public async Task<string> CheckAsync()
    {
        await AssertSeatedReadingsAsync();
        await AssertRosterAsync();
        await AssertLogsAsync();
        await AssertSummariesAsync();
        var undone = rounds[2] - keptLogs.Count;
        return Invariant(
            $"{rounds[0]:N0} seat changes, {rounds[1]:N0} roster changes and {rounds[2]:N0} imports, {undone:N0} of them undone, left what they should; the summaries equal the readings"
        );
    }

    public void Dispose()
    {
        finishing = true;
        agent.Dispose();
    }

    private static string Iso(long unixMs) =>
        Invariant($"{DateTimeOffset.FromUnixTimeMilliseconds(unixMs):yyyy-MM-ddTHH:mm:ss.FFF}Z");

    /// <summary>Rested, but for one critical spell in the middle.</summary>
    private static string LogFrom(long start)
    {
        var log = new StringBuilder("operator,ts,kr\n");
        for (var row = 0; row < RowsPerLog; row++)
        {
            var isTired = row is > RowsPerLog / 2 and < (RowsPerLog / 2) + 100;
            log.Append(Invariant($"logged,{start + (row * SecondsBetweenRows * 1000L)},{(isTired ? 0.63 : 0.2)}\n"));
        }

        return log.ToString();
    }

    /// <summary>The client does not wrap the error of a connection that ends in the moment it is made.</summary>
    private static bool IsUnanswered(Exception error) => error is HttpRequestException or SocketException;

    /// <summary>On a starved machine, an import can hold the database for so long that the server refuses other changes.</summary>
    private static void ThrowIfToldToWait(HttpStatusCode status)
    {
        if (status == HttpStatusCode.ServiceUnavailable)
        {
            throw new HttpRequestException("The server cannot store at present.");
        }
    }

    private static async Task<T> UntilAnsweredAsync<T>(Func<Task<T>> request)
    {
        // The server may be killed several times in a row before it is up.
        for (var attempt = 0; attempt < 3000; attempt++)
        {
            try
            {
                return await request();
            }
            catch (Exception error) when (IsUnanswered(error))
            {
                await Task.Delay(100);
            }
        }

        throw new TimeoutException("The server never answered.");
    }

    private void ThrowIfFailed()
    {
        if (working.IsCompleted)
        {
            working.GetAwaiter().GetResult();
        }
    }

    private async Task RepeatAsync(Func<int, Task> job, int index)
    {
        try
        {
            while (!finishing)
            {
                await job(rounds[index]);
                rounds[index]++;
                await Task.Delay(100);
            }
        }
        finally
        {
            finishing = true;
        }
    }

    private Task<JsonNode> AnsweredAsync(string method, string path, string? body = null) =>
        UntilAnsweredAsync(() => SendAsync(method, path, body));

    private async Task<JsonNode> SendAsync(string method, string path, string? body)
    {
        var (status, text, _) = await Api.SendAsync(method, path, body);
        ThrowIfToldToWait(status);
        return ApiClient.ParseSuccess($"{method} {path}", status, text);
    }

    /// <summary>Gives whether it was answered. If not, it may or may not have been done.</summary>
    private async Task<bool> TryAsync(string method, string path, string? body = null)
    {
        try
        {
            await SendAsync(method, path, body);
            return true;
        }
        catch (Exception error) when (IsUnanswered(error))
        {
            return false;
        }
    }

    /// <summary>The desk's next reading must go to the one who was seated.</summary>
    private async Task SeatAsync(int round)
    {
        var person = $"staff-{round % People}";
        var desk = $"d{round % Desks}";
        await AnsweredAsync("PUT", $"desks/{desk}/seat", $$"""{"operator":"{{person}}"}""");

        var ts = Traffic.Now + 1;
        using var response = await UntilAnsweredAsync(async () =>
        {
            using var reading = new StringContent(Traffic.Reading(0.2, ts));
            var answer = await agent.PostAsync(new Uri(server.Url, $"api/v1/desks/{desk}/readings"), reading);
            ThrowIfToldToWait(answer.StatusCode);
            return answer;
        });
        Assert.Equal(HttpStatusCode.OK, response.StatusCode);
        readings.Add($"{person} {Iso(ts)}");
    }

    /// <summary>Adds two duties, and then deletes one.</summary>
    private async Task ChangeRosterAsync(int round)
    {
        var deletes = round % 3 == 2;
        var start = deletes ? duties[^1] : startHour + ((48 + round) * HourMs);
        var listing = $"roster?operator=rostered&from={start}&to={start + 1}";
        var duty = $$"""{"operator":"rostered","start":"{{Iso(start)}}","end":"{{Iso(start + (HourMs / 2))}}"}""";
        var isAnswered = false;
        while (!isAnswered)
        {
            var found = await UntilAnsweredAsync(() => Api.ListAsync(listing));
            isAnswered = (deletes, found) switch
            {
                (true, [var present]) => await TryAsync("DELETE", $"roster/duties/{present.Text("id")}"),
                (false, []) => await TryAsync("POST", "roster/duties", duty),
                _ => true,
            };
        }

        if (deletes)
        {
            duties.Remove(start);
        }
        else
        {
            duties.Add(start);
        }
    }

    /// <summary>Every second import is undone. One that a kill has cut short must end by itself.</summary>
    private async Task ImportAsync(int round)
    {
        var start = FirstLogStart + (round * HoursPerLog * HourMs);
        var name = $"log-{round}";
        JsonNode? import = null;
        while (import is null)
        {
            var isAnswered = await TryAsync("POST", $"import?name={name}", LogFrom(start));
            import = await SettledImportAsync(name);
            Assert.False(isAnswered && import is null, $"The import {name} was answered, and is gone.");
        }

        if (round % 2 == 0)
        {
            keptLogs.Add(start);
            return;
        }

        while (import is not null)
        {
            var isAnswered = await TryAsync("DELETE", $"imports/{import.Text("id")}");
            import = await SettledImportAsync(name);
            Assert.False(isAnswered && import is not null, $"The import {name} was undone, and is back.");
        }
    }

    /// <summary>Waits while the server works on it. Null if there is none of that name.</summary>
    private async Task<JsonNode?> SettledImportAsync(string name)
    {
        while (true)
        {
            var newest = await AnsweredAsync("GET", "imports?limit=1");
            var import = newest["items"]!.AsArray().SingleOrDefault(item => item!.Text("name") == name);
            if (import is null || import.Text("state") == "done")
            {
                return import;
            }

            await Task.Delay(100);
        }
    }

    private async Task AssertSeatedReadingsAsync()
    {
        List<string> stored = [];
        for (var number = 0; number < People; number++)
        {
            var own = await Api.ListAsync($"operators/staff-{number}/readings");
            stored.AddRange(own.Select(reading => $"staff-{number} {reading.Text("ts")}"));
        }

        Assert.NotEmpty(readings);
        Assert.Equal(readings.Order(), stored.Order());
    }

    private async Task AssertRosterAsync()
    {
        var stored = await Api.ListAsync("roster?operator=rostered");
        Assert.NotEmpty(duties);
        Assert.Equal(duties.Select(Iso), stored.Select(duty => duty.Text("start")));
    }

    private async Task AssertLogsAsync()
    {
        var export = await Api.TextAsync("export?operator=logged");
        Assert.NotEmpty(keptLogs);
        Assert.Equal(keptLogs.Count * RowsPerLog, export.Count(character => character == '\n') - 1);

        var firstTiredRowMs = ((RowsPerLog / 2) + 1) * SecondsBetweenRows * 1000L;
        var alarms = await Api.ListAsync("alarms?operator=logged");
        var raised = alarms.Where(alarm => alarm.Text("kind") == "performance").Select(alarm => alarm.Text("raisedAt"));
        Assert.Equal(keptLogs.Select(start => Iso(start + firstTiredRowMs)), raised.Reverse());
    }

    /// <summary>Those that were kept up through the kills equal those that are worked out from nothing.</summary>
    private async Task AssertSummariesAsync()
    {
        var everything = $"trends?from={FirstLogStart}&to={Traffic.Now / HourMs * HourMs}&by=hour";
        var keptUp = await CompleteTrendsAsync(everything);
        await server.Process.StopAsync();
        await using (var connection = new SqliteConnection($"Data Source={server.DatabaseFile};Pooling=false"))
        {
            await connection.OpenAsync();
            await using var forget = new SqliteCommand("DELETE FROM Summaries; DELETE FROM SummaryState", connection);
            Assert.InRange(await forget.ExecuteNonQueryAsync(), 2, int.MaxValue);
        }

        await server.StartAsync();
        Assert.Equal(keptUp, await CompleteTrendsAsync(everything));
    }

    private async Task<string> CompleteTrendsAsync(string query)
    {
        var trends = await Api.GetAsync(query);
        while (trends.Text("incomplete") == "true")
        {
            trends = await Api.GetAsync(query);
        }

        return trends["items"]!.ToJsonString();
    }
}
