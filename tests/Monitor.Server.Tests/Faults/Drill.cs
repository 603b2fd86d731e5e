namespace OperatorMonitor.Server.Tests.Faults;

/// <summary>A real server under a flood of readings, some of them critical, and a record of all that it has acknowledged.</summary>
internal sealed class Drill : IDisposable
{
    private readonly List<Publish> acknowledged = [];
    private int tired;

    /// <param name="paced">400 readings a second, for a broker that would take any flood.</param>
    public Drill(ServerProcess server, int port, string password, bool paced = false)
    {
        const int Connections = 20;
        var (traffic, random) = (new Traffic(paced ? 400 : 200, Connections), new Random(1));
        Server = server;
        Load = new LoadGenerator(
            port,
            password,
            Connections,
            window: 8,
            connection =>
                (paced ? traffic.EachSecond(connection) : traffic.Flood(connection)) is { } usual
                    ? random.Next(300) == 0
                        ? new Publish($"operators/tired-{tired++}/kr", Traffic.Reading(0.63, Traffic.Now))
                        : usual
                    : null,
            (publish, _) => acknowledged.Add(publish)
        );
    }

    public ServerProcess Server { get; }

    public LoadGenerator Load { get; }

    public static async Task<Drill> StartAsync(ServerProcess server)
    {
        await PrepareAsync(server);
        return new Drill(server, server.MqttPort, server.Password);
    }

    /// <summary>Readings stay current for long enough that one which waited out a fault must still raise its alarm.</summary>
    public static Task PrepareAsync(ServerProcess server) =>
        server.Api.PutAsync("policies/default", """{"staleAfterSeconds":86400}""");

    /// <summary>Waits until so many more readings are acknowledged.</summary>
    public Task GoOnAsync(int readings = 1000)
    {
        var until = Load.Readings + readings;
        return Patience.UntilAsync(() => Load.Readings >= until);
    }

    /// <summary>The store holds each acknowledged reading once and no other, and each critical one has raised one alarm.</summary>
    public async Task<string> CheckAsync()
    {
        await Load.FinishAsync();
        var sent = acknowledged.Select(publish =>
            JsonNode.Parse(publish.Payload) is var reading
                ? $"{publish.Topic.Split('/')[1]},{reading!.Text("ts")},{reading!.Text("kr")}"
                : ""
        );
        var stored =
            from line in (await Server.Api.SendAsync("GET", "export")).Body.Split(
                '\n',
                StringSplitOptions.RemoveEmptyEntries
            )
            let cells = line.Split(',')
            where IsOurs(cells[0])
            select $"{cells[0]},{DateTimeOffset.Parse(cells[1], System.Globalization.CultureInfo.InvariantCulture).ToUnixTimeMilliseconds()},{cells[2]}";
        Assert.Equal(sent.Order(StringComparer.Ordinal), stored.Order(StringComparer.Ordinal));

        var alarms = (await Server.Api.ListAsync("alarms?limit=10000"))
            .Where(alarm => IsOurs(alarm.Text("operator")))
            .Select(alarm => alarm.Pick("operator", "severity", "state"));
        Assert.NotEqual(0, tired);
        Assert.Equal(
            Enumerable
                .Range(0, tired)
                .Select(number => $"tired-{number} critical unacknowledged")
                .Order(StringComparer.Ordinal),
            alarms.Order(StringComparer.Ordinal)
        );
        return Invariant($"{acknowledged.Count:N0} readings and {tired:N0} alarms, each there once");
    }

    public void Dispose() => Load.Dispose();

    private static bool IsOurs(string id) =>
        id.StartsWith("op-", StringComparison.Ordinal) || id.StartsWith("tired-", StringComparison.Ordinal);
}
