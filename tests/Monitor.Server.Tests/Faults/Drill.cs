using System.Globalization;
using OperatorMonitor.Engine.Alarms;

namespace OperatorMonitor.Server.Tests.Faults;

/// <summary>
/// A real server with the default policy, under a flood of readings, some of them critical, and a record of all that
/// it has acknowledged.
/// </summary>
internal sealed class Drill : IDisposable
{
    private const int Connections = 20;
    private const int OneCriticalIn = 300;

    private readonly List<(Publish Publish, long At)> acknowledged = [];
    private readonly Random random = new(1);
    private readonly Traffic traffic;
    private readonly bool paced;
    private readonly int? validFor;
    private int tired;
    private volatile bool isPaused;

    /// <param name="paced">400 readings a second, for a broker that would take any flood.</param>
    /// <param name="validFor">Seconds that each reading asks to stay current for. Null leaves it to the policy.</param>
    public Drill(ServerProcess server, int port, string password, bool paced = false, int? validFor = null)
    {
        this.paced = paced;
        this.validFor = validFor;
        traffic = new Traffic(paced ? 400 : 200, Connections);
        Server = server;
        Load = new LoadGenerator(port, password, Connections, window: 8, Next, (publish, _) =>
            acknowledged.Add((publish, Traffic.Now))
        );
    }

    public ServerProcess Server { get; }

    public LoadGenerator Load { get; }

    public static Drill Start(ServerProcess server, int? validFor = null) =>
        new(server, server.MqttPort, server.Password, validFor: validFor);

    /// <summary>Waits until so many more readings are acknowledged.</summary>
    public Task GoOnAsync(int readings = 1000)
    {
        var until = Load.Readings + readings;
        return Patience.UntilAsync(() => Load.Readings >= until);
    }

    /// <summary>Sends nothing new meanwhile, so that a long run does not gather readings without end.</summary>
    public async Task PauseWhileAsync(Task work)
    {
        isPaused = true;
        await work;
        isPaused = false;
    }

    /// <summary>
    /// The store holds each acknowledged reading once and no other, each critical one has raised one alarm, and there
    /// is a no-data alarm for each reading that ran out and for no other.
    /// </summary>
    public async Task<string> CheckAsync()
    {
        await Load.FinishAsync();
        var sent = acknowledged.ConvertAll(entry => Sent.Of(entry.Publish, entry.At));
        await AssertStoredOnceAsync(sent);

        // Asked first, so that all that fell due by then is among the alarms.
        var committedUpTo = (long)(await Server.Api.MetricAsync("opmon_last_commit_timestamp_seconds") * 1000);
        var all = await Server.Api.ListAsync("alarms?limit=10000");
        var alarms = all.Where(alarm => IsOurs(alarm.Text("operator"))).ToLookup(alarm => alarm.Text("kind"));
        AssertEachCriticalAlarmedOnce(alarms["performance"]);
        AssertNoDataAlarmsAreTrue(sent, [.. alarms["no-data"]], committedUpTo);

        var noData = alarms["no-data"].Count();
        return Invariant(
            $"{sent.Count:N0} readings and {tired:N0} critical alarms, each there once; {noData:N0} no-data alarms, each for a reading that ran out"
        );
    }

    public void Dispose() => Load.Dispose();

    private static bool IsOurs(string id) =>
        id.StartsWith("op-", StringComparison.Ordinal) || id.StartsWith("tired-", StringComparison.Ordinal);

    private static long UnixMs(string time) =>
        DateTimeOffset.Parse(time, CultureInfo.InvariantCulture).ToUnixTimeMilliseconds();

    private Publish? Next(int connection)
    {
        if (isPaused)
        {
            return null;
        }

        var publish = paced ? traffic.EachSecond(connection) : traffic.Flood(connection);
        if (publish is null)
        {
            return null;
        }

        if (random.Next(OneCriticalIn) == 0)
        {
            publish = new Publish($"operators/tired-{tired}/kr", Traffic.Reading(0.63, Traffic.Now));
            tired++;
        }

        if (validFor is null)
        {
            return publish;
        }

        return publish with
        {
            Payload = Invariant($"{publish.Payload.TrimEnd('}')},\"validFor\":{validFor}}}"),
        };
    }

    private async Task AssertStoredOnceAsync(List<Sent> sent)
    {
        var export = await Server.Api.SendAsync("GET", "export");
        var rows = export.Body.Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => line.Split(','));
        var stored = rows.Where(cells => IsOurs(cells[0])).Select(cells => $"{cells[0]},{UnixMs(cells[1])},{cells[2]}");
        var expected = sent.Select(reading => $"{reading.Operator},{reading.Ts},{reading.Kr}");
        Assert.Equal(expected.Order(StringComparer.Ordinal), stored.Order(StringComparer.Ordinal));
    }

    private void AssertEachCriticalAlarmedOnce(IEnumerable<JsonNode> alarms)
    {
        Assert.NotEqual(0, tired);
        var expected = Enumerable.Range(0, tired).Select(number => $"tired-{number} critical unacknowledged");
        var raised = alarms.Select(alarm => alarm.Pick("operator", "severity", "state"));
        Assert.Equal(expected.Order(StringComparer.Ordinal), raised.Order(StringComparer.Ordinal));
    }

    private void AssertNoDataAlarmsAreTrue(List<Sent> sent, List<JsonNode> alarms, long committedUpTo)
    {
        var validMs = (long)((validFor ?? new Policy().StaleAfterSeconds) * 1000);
        var readingsOf = sent.ToLookup(reading => reading.Operator);
        foreach (var alarm in alarms)
        {
            var raisedAt = UnixMs(alarm.Text("raisedAt"));
            var known = readingsOf[alarm.Text("operator")].Where(reading => reading.AcknowledgedAt < raisedAt);
            Assert.DoesNotContain(known, reading => reading.Ts + validMs > raisedAt);
        }

        // A lost broker excuses silence for a while, and its drill is the paced one.
        var excusedMs = paced ? (long)Patience.Limit.TotalMilliseconds : 0;
        var silent = readingsOf.Where(own => own.Max(reading => reading.Ts) + validMs + excusedMs < committedUpTo);
        var alarmed = alarms.Select(alarm => alarm.Text("operator")).ToHashSet();
        Assert.Empty(silent.Select(own => own.Key).Except(alarmed));
    }

    /// <summary>Times are Unix milliseconds.</summary>
    private sealed record Sent(string Operator, long Ts, string Kr, long AcknowledgedAt)
    {
        public static Sent Of(Publish publish, long acknowledgedAt)
        {
            var reading = JsonNode.Parse(publish.Payload)!;
            return new Sent(publish.Topic.Split('/')[1], (long)reading["ts"]!, reading.Text("kr"), acknowledgedAt);
        }
    }
}
