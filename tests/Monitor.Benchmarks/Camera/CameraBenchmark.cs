using System.Diagnostics;
using System.Text.Json.Nodes;
using Microsoft.Playwright;
using OperatorMonitor.Server.Tests.Browser;

namespace OperatorMonitor.Benchmarks.Camera;

/// <summary>The operator's real page, against a real server, with clips in place of a camera.</summary>
internal static class CameraBenchmark
{
    private const int SoakMinutes = 60;

    /// <summary>The clip's clock and the page's agree to about this.</summary>
    private const double ToleranceSeconds = 1;

    /// <summary>Notes when the clip began, and what the worker says of each frame.</summary>
    private const string Listen = """
        window.heard = { frames: 0, closures: [], firstReading: null, unseen: 0 };
        const open = navigator.mediaDevices.getUserMedia.bind(navigator.mediaDevices);
        navigator.mediaDevices.getUserMedia = (wanted) => open(wanted).finally(() => (heard.began = performance.now()));
        window.Worker = class extends Worker {
          constructor(...given) {
            super(...given);
            let wasClosed = false;
            this.addEventListener("message", ({ data }) => {
              const at = (performance.now() - heard.began) / 1000;
              if (data.report?.sight === "seeing") heard.firstReading ??= at;
              else if (data.report && heard.firstReading) heard.unseen++;
              if (data.type !== "closed") return;
              heard.frames++;
              if (data.ms > 0 && wasClosed) heard.closures.pop();
              if (data.ms > 0) heard.closures.push([at - data.ms / 1000, data.ms / 1000]);
              wasClosed = data.ms > 0;
            });
          }
        };
        """;

    /// <param name="folder">Holds the clips, and labels.json.</param>
    public static async Task RunAsync(string folder, bool soak)
    {
        var labels = JsonNode.Parse(await File.ReadAllTextAsync(Path.Combine(folder, "labels.json")))![
            "clips"
        ]!.AsObject();
        using var server = await ServerProcess.StartNewAsync();
        await server.Api.PutAsync("camera", """{"mode":"alarm"}""");
        Table.Heading(
            soak
                ? ["work", "measured", "target", "met"]
                : ["clip", "closures found", "false ones", "first reading", "frames a second", "cores"]
        );
        foreach (var (name, own) in labels.Take(soak ? 1 : labels.Count))
        {
            var clip = await ScriptedClip.ReadAsync(Directory.GetFiles(folder, $"{name}.*").Single(), own!);
            var link = await server.Api.PostAsync($"operators/{name}/check-in/link");
            var chromium = new Chromium();
            await chromium.Camera.ShowAsync(clip.Frames);
            await chromium.InitializeAsync();
            try
            {
                var page = await chromium.Browser.NewPageAsync();
                await page.AddInitScriptAsync(Listen);
                await page.GotoAsync(link.Text("url"));
                await page.GetByText("Start the camera").ClickAsync();
                await (soak ? SoakAsync(chromium, page) : ScoreAsync(chromium, page, name, clip));
            }
            finally
            {
                await chromium.DisposeAsync();
            }
        }
    }

    private static async Task ScoreAsync(Chromium chromium, IPage page, string name, ScriptedClip clip)
    {
        // Loading the models is left out of the cost.
        var settling = TimeSpan.FromSeconds(8);
        await Task.Delay(settling);
        var (cores, framesPerSecond) = await CostAsync(chromium, page, TimeSpan.FromSeconds(clip.Seconds) - settling);

        var found = await page.EvaluateAsync<double[][]>("heard.closures");
        var scripted = clip.Holds.FindAll(hold => hold.IsClosure);
        var hits = scripted.Count(hold => found.Any(closure => Overlap(hold, closure)));
        var falseOnes = found.Count(closure => !scripted.Exists(hold => Overlap(hold, closure)));
        var glances = clip.Holds.Count - scripted.Count;
        Table.Line(
            name,
            $"{hits} of {scripted.Count}",
            glances == 0 ? $"{falseOnes}" : $"{falseOnes}, with {glances} glances down",
            Invariant($"{await page.EvaluateAsync<double?>("heard.firstReading"):0.0} s"),
            Invariant($"{framesPerSecond:0.0}"),
            Invariant($"{cores:0.00}")
        );
    }

    /// <param name="closure">Its start and its length, in seconds.</param>
    private static bool Overlap(Hold hold, double[] closure) =>
        closure[0] < hold.FromSeconds + hold.Seconds + ToleranceSeconds
        && closure[0] + closure[1] > hold.FromSeconds - ToleranceSeconds;

    private static async Task SoakAsync(Chromium chromium, IPage page)
    {
        List<(double Megabytes, double Cores)> minutes = [];
        while (minutes.Count < SoakMinutes)
        {
            var (cores, framesPerSecond) = await CostAsync(chromium, page, TimeSpan.FromMinutes(1));
            var renderers = await RenderersAsync(chromium);
            var megabytes = renderers.Sum(renderer => Process.GetProcessById(renderer.Id).WorkingSet64) / 1e6;
            minutes.Add((megabytes, cores));
            await Console.Error.WriteLineAsync(
                Invariant(
                    $"Minute {minutes.Count}: {megabytes:0} MB, {cores:0.00} cores, {framesPerSecond:0.0} frames a second"
                )
            );
        }

        var thirds = minutes
            .Chunk(SoakMinutes / 3)
            .Select(third => third.Select(minute => minute.Megabytes).Median())
            .ToList();
        var usualCores = minutes.Select(minute => minute.Cores).Median();
        Table.Row(
            "The page's memory",
            $"{thirds[0]:0}, {thirds[1]:0} and {thirds[2]:0} MB (medians of each 20 minutes)",
            "at most 5 % from the second to the third",
            thirds[2] <= thirds[1] * 1.05
        );
        Table.Row("The page's processor time", $"{usualCores:0.00} cores (median)", "under 0.5", usualCores < 0.5);
    }

    /// <summary>Of the page's own process, which holds the worker. Playing the clip is another's work.</summary>
    private static async Task<(double Cores, double FramesPerSecond)> CostAsync(
        Chromium chromium,
        IPage page,
        TimeSpan span
    )
    {
        async Task<double> SecondsUsedAsync() => (await RenderersAsync(chromium)).Sum(renderer => renderer.Seconds);

        var usedBefore = await SecondsUsedAsync();
        var framesBefore = await page.EvaluateAsync<int>("heard.frames");
        await Task.Delay(span);
        var used = await SecondsUsedAsync() - usedBefore;
        var frames = await page.EvaluateAsync<int>("heard.frames") - framesBefore;
        return (used / span.TotalSeconds, frames / span.TotalSeconds);
    }

    private static async Task<List<(int Id, double Seconds)>> RenderersAsync(Chromium chromium)
    {
        await using var session = await chromium.Browser.NewBrowserCDPSessionAsync();
        var answer = (await session.SendAsync("SystemInfo.getProcessInfo"))!.Value;
        var renderers = answer
            .GetProperty("processInfo")
            .EnumerateArray()
            .Where(info => info.GetProperty("type").GetString() == "renderer");
        return
        [
            .. renderers.Select(info => (info.GetProperty("id").GetInt32(), info.GetProperty("cpuTime").GetDouble())),
        ];
    }
}
