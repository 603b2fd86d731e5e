using System.Diagnostics;
using OperatorMonitor.Simulator;

namespace OperatorMonitor.Benchmarks;

/// <summary>Import, export, replay, report and what-if, against the real server and commands.</summary>
internal static class ReviewBenchmark
{
    private const int ShiftSeconds = 8 * 3600;
    private static readonly DateTimeOffset Start = new(2026, 3, 17, 5, 0, 0, TimeSpan.Zero);

    public static async Task RunAsync()
    {
        Console.WriteLine("| work | measured | target |\n| --- | --- | --- |");
        await ShiftAsync();
        await StreamingAsync();
    }

    private static async Task ShiftAsync()
    {
        using var server = await ServerProcess.StartNewAsync();
        using (var import = Child.Opmon("import", await WriteLogAsync(server, operators: 100), "--data", server.Folder))
        {
            await import.WaitForExitAsync(TimeSpan.FromMinutes(10));
            await import.PrintedAsync("(2,880,000 added)");
        }

        await Patience.UntilAsync(async () => (await server.Api.ListAsync("operators")).Count == 100);

        var (from, to, random) = (Start.ToUnixTimeSeconds(), Start.ToUnixTimeSeconds() + ShiftSeconds, new Random(1));
        await TimeAsync("replay seek", 41, "100 ms", () =>
            server.Api.GetAsync($"replay?at={from + random.Next(ShiftSeconds)}")
        );
        Task ReportAsync() => server.Api.GetAsync($"report?from={from}&to={to}");
        await TimeAsync("shift report, straight after its import", 5, "1,000 ms", ReportAsync);

        await Summaries.WaitAsync(server, $"from={from}&to={to}");
        await TimeAsync("shift report, once it is summarised", 5, "1,000 ms", ReportAsync);
        await TimeAsync("what-if run", 5, "5,000 ms", () =>
            server.Api.PostAsync(
                "what-if",
                $$$"""{"from":"{{{from}}}","to":"{{{to}}}","policy":{"warningDelaySeconds":60}}"""
            )
        );
    }

    private static async Task StreamingAsync()
    {
        using var server = await ServerProcess.StartNewAsync();
        var log = await WriteLogAsync(server, operators: 350);
        await CommandAsync(server, "import of 10 M rows", "import \"$2\"", log);
        await CommandAsync(server, "export of 10 M rows", "export >/dev/null", log);

        // Erasing someone starts a sweep, and answers when that is done.
        await server.Api.PutAsync("privacy", """{"readingDays":2}""");
        using var serving = Process.GetProcessById(server.Process.Id);
        var someone = (await server.Api.ListAsync("operators"))
            .First(person => person.Text("duty") == "off")
            .Text("id");
        await BesideLiveLoadAsync(
            server,
            "retention of 10 M rows",
            serving,
            server.Api.OkAsync("DELETE", $"operators/{someone}", null),
            "none"
        );
    }

    private static async Task CommandAsync(ServerProcess server, string name, string command, string log)
    {
        using var child = new Child(
            "sh",
            ["-c", $"exec dotnet \"$0\" --data \"$1\" {command}", Child.OpmonDll, server.Folder, log]
        );
        using var process = Process.GetProcessById(child.Id);
        await BesideLiveLoadAsync(server, name, process, process.WaitForExitAsync(), "300 MB");
        if (await child.FinishAsync() is { Status: not 0 } failed)
        {
            throw new InvalidOperationException(failed.Error);
        }
    }

    /// <summary>
    /// Times the work while one agent publishes as fast as it is acknowledged, up to 100 readings a second.
    /// </summary>
    private static async Task BesideLiveLoadAsync(
        ServerProcess server,
        string name,
        Process process,
        Task work,
        string target
    )
    {
        using var agent = await server.ConnectAsync();
        var (started, peak, waits) = (Stopwatch.GetTimestamp(), 0L, new List<double>());
        while (!work.IsCompleted && Stopwatch.GetElapsedTime(started).TotalMinutes < 10)
        {
            var sent = Stopwatch.GetTimestamp();
            await agent.SendAsync("live", "0.2");
            waits.Add(Stopwatch.GetElapsedTime(sent).TotalMilliseconds);
            process.Refresh();
            peak = process.HasExited ? peak : Math.Max(peak, process.PeakWorkingSet64);
            await Task.Delay(10);
        }

        await work.WaitAsync(TimeSpan.Zero);
        waits.Sort();
        Console.WriteLine(
            Invariant(
                $"| {name} | {Stopwatch.GetElapsedTime(started).TotalSeconds:0} s, {peak / 1e6:0} MB at most; live readings acknowledged in {waits[waits.Count * 99 / 100]:0} ms (p99), {waits[^1]:0} ms at worst | {target} |"
            )
        );
    }

    private static async Task TimeAsync(string name, int runs, string target, Func<Task> work)
    {
        var times = await Table.TimeAsync(runs, work);
        Console.WriteLine(
            Invariant(
                $"| {name} | {times.Median():N0} ms (median of {runs}); the first took {times[0]:N0} ms | {target} |"
            )
        );
    }

    private static async Task<string> WriteLogAsync(ServerProcess server, int operators)
    {
        var (crew, path) = (SimulatedCrew.Create(operators, seed: 1, "op"), Path.Combine(server.Folder, "log.csv"));
        var rows =
            from second in Enumerable.Range(0, ShiftSeconds)
            let time = Invariant($"{Start.AddSeconds(second):yyyy-MM-ddTHH:mm:ss}Z")
            from member in crew
            select Invariant($"{member.Id},{time},{member.At(second).Kr ?? 0.15}");
        await File.WriteAllLinesAsync(path, rows.Prepend("operator,ts,kr"));
        return path;
    }
}
