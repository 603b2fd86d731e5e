namespace OperatorMonitor.Benchmarks.Load;

/// <summary>From a publish to its alarm, under 1,000 readings a second and with 20 consoles open.</summary>
internal static class AlarmLatency
{
    private const int Alarms = 100,
        WarmUp = 30;

    public static async Task RunAsync()
    {
        foreach (var build in ServerBuild.OldAndNew)
        {
            await MeasureAsync(build);
        }
    }

    private static Task MeasureAsync(ServerBuild build) =>
        Consoles.WithAsync(async consoles =>
        {
            await using var site = await WorkingSite.StartAsync(build, operators: 1000);
            var server = site.Server;
            using var load = new LoadGenerator(
                server.MqttPort,
                server.Password,
                1000,
                8,
                new Traffic(1000, 1000).EachSecond
            );
            var page = await consoles.FirstAdministratorAsync(server);
            var others = await RemoteConsole.OpenAsync(page, count: 19);

            using var agent = await server.ConnectAsync();
            await using var hub = await HubListener.StartAsync(server.Api);
            var random = new Random(1);
            List<(double Hub, double Drawn)> times = [];
            for (var number = 0; number < WarmUp + Alarms; number++)
            {
                var (id, heard) = ($"tired-{number}", 0.0);
                await agent.SendAsync(id, 0.1);
                await Task.Delay(random.Next(200, 700));
                var drawn = await Consoles.TimeUntilDrawnAsync(
                    page,
                    $"[data-operator='{id}'] .badge.critical",
                    async () => heard = await hub.TimeAlarmAsync(agent, id)
                );
                times.Add((heard, drawn));
                await Consoles.DismissAsync(server, agent, id);
            }

            if (!others.TrueForAll(console => console.IsOpen && console.Renders > Alarms))
            {
                throw new InvalidOperationException("A console did not stay live.");
            }

            others.ForEach(console => console.Dispose());
            Report(
                $"Publish to `Alarm` at a hub client, under 1,000 readings/s with 20 consoles open ({build.Name})",
                times.Skip(WarmUp).Select(time => time.Hub),
                50
            );
            Report(
                $"Publish to the alarm drawn in Chromium, same load ({build.Name})",
                times.Skip(WarmUp).Select(time => time.Drawn),
                100
            );
        });

    private static void Report(string work, IEnumerable<double> times, int target) =>
        Table.Row(
            work,
            $"p99 {times.Percentile(99):0} ms, median {times.Median():0} ms, worst {times.Max():0} ms, of {Alarms}",
            $"p99 {target} ms",
            times.Percentile(99) < target
        );
}
