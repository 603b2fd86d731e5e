using System.Collections.Concurrent;
using Microsoft.Playwright;

namespace OperatorMonitor.Server.Tests.Browser;

/// <summary>The camera measures in real time and needs its frames, so nothing else runs beside these.</summary>
[CollectionDefinition(nameof(CameraTests), DisableParallelization = true)]
public sealed class BrowserAlone : ICollectionFixture<Chromium>;

[Collection(nameof(CameraTests))]
public class CameraTests(Chromium chromium) : BrowserTest(chromium)
{
    private readonly FakeCamera camera = chromium.Camera;

    [Fact]
    public async Task Closed_eyes_sound_for_the_operator_and_then_alarm_the_supervisor_through_a_restart()
    {
        using var server = await ServerProcess.StartNewAsync();
        var supervisor = await FirstAdministratorAsync(server);
        var open = await FakeCamera.FaceAsync(supervisor);
        var closed = await FakeCamera.FaceAsync(supervisor, isClosed: true);
        await camera.ShowAsync([.. FakeCamera.Hold(open, seconds: 14), .. FakeCamera.Hold(closed, seconds: 5)]);
        var page = await NewPageAsync(await DeskLinkAsync(server));
        ConcurrentQueue<IRequest> requests = [];
        page.Context.Request += (_, request) => requests.Enqueue(request);

        await Expect(page.Locator("#where")).ToHaveTextAsync("anna is seated here.");
        await Expect(Button(page, "Start the camera")).ToBeHiddenAsync();
        await server.Api.PutAsync("camera", """{"mode":"alarm"}""");
        await Expect(Button(page, "Start the camera")).ToBeVisibleAsync();
        Assert.DoesNotContain(requests, request => request.Url.Contains("/lib/"));

        await Button(page, "Start the camera").ClickAsync();
        await Expect(Tile(supervisor, "anna").Locator(".sources")).ToContainTextAsync("Camera");
        await Expect(page.Locator("#eyes-closed")).ToContainTextAsync("Your eyes are closed");
        await Expect(Tile(supervisor, "anna")).ToContainTextAsync("Critical");
        Assert.Equal([0.1, 0.7], (await server.Api.KrsAsync("anna")).Distinct().Where(kr => kr is 0.1 or 0.7));
        await AssertAccessibleEverywhereAsync(page);
        await supervisor.CloseAsync();

        server.Process.Kill();
        var killedAt = DateTime.UtcNow;
        await Expect(page.Locator("#frozen")).ToContainTextAsync("No live data since");
        var frozenAt = DateTime.UtcNow;
        await server.StartAsync();
        await LinkIsAsync(page, "live");
        var ofOutage = $"operators/anna/readings?from={killedAt.AddSeconds(-2):O}&to={frozenAt:O}";
        await Patience.UntilAsync(async () => (await server.Api.ListAsync(ofOutage)).Count > 0);

        await Button(page, "Stop the camera").ClickAsync();
        await Patience.UntilAsync(async () =>
            (await server.Api.GetAsync("operators/anna"))["camera"]!.Text("sight") == "stopped"
        );
        AssertOnlyNumbersLeft(server, requests);
    }

    [Fact]
    public async Task Darkness_gives_no_reading_and_both_screens_say_why()
    {
        using var server = await ServerProcess.StartNewAsync();
        await server.Api.PutAsync("camera", """{"mode":"alarm"}""");
        var supervisor = await FirstAdministratorAsync(server);
        await camera.ShowAsync(FakeCamera.Hold(await FakeCamera.FaceAsync(supervisor, isDark: true), seconds: 1));
        var page = await NewPageAsync(await DeskLinkAsync(server));

        await Button(page, "Start the camera").ClickAsync();

        // By the third report it would have learnt a face that it could see.
        for (var report = 0; report < 3; report++)
        {
            await page.WaitForResponseAsync("**/check-in/camera");
        }

        await Expect(page.Locator("#camera-bar")).ToContainTextAsync("cannot see: it is too dark");
        await Expect(Tile(supervisor, "anna")).ToContainTextAsync("cannot see: it is too dark");
        await Expect(Tile(supervisor, "anna").Locator(".badge")).ToHaveTextAsync("No data");
        Assert.Empty(await server.Api.KrsAsync("anna"));
        await AssertAccessibleEverywhereAsync(supervisor);

        // A report may be on its way just then.
        ExpectsRefusals = true;
        await server.Api.PutAsync("camera", """{"mode":"off"}""");
        await Expect(page.Locator("#camera-bar")).ToBeHiddenAsync();
        Assert.True(await page.EvaluateAsync<bool>("document.querySelector('video').srcObject === null"));
    }

    private static async Task<string> DeskLinkAsync(ServerProcess server)
    {
        await server.Api.PutAsync("operators/anna", "{}");
        await server.Api.PutAsync("desks/d1", """{"name":"Desk 1"}""");
        await server.Api.PutAsync("desks/d1/seat", """{"operator":"anna"}""");
        return (await server.Api.PostAsync("desks/d1/link")).Text("url");
    }

    private static void AssertOnlyNumbersLeft(ServerProcess server, ConcurrentQueue<IRequest> requests)
    {
        Assert.All(requests, request => Assert.StartsWith(server.Url.AbsoluteUri, request.Url));
        var fromLibrary = requests
            .Where(request => request.Url.Contains("/lib/"))
            .Select(request => request.Url.Split('/')[^1]);
        Assert.Equal(
            "blazeface.bin blazeface.json facemesh.bin facemesh.json human.esm.js iris.bin iris.json tfjs-backend-wasm-simd.wasm",
            string.Join(' ', fromLibrary.Distinct().Order(StringComparer.Ordinal))
        );

        var sent = requests.Select(request => request.PostData).OfType<string>().ToList();
        var reports = sent.SelectMany(body => JsonNode.Parse(body)!.AsObject().Single().Value!.AsArray()).ToList();
        Assert.NotEmpty(reports);
        Assert.All(reports, report =>
            Assert.Matches(
                """^\{"ts":\d+,"sight":"[a-z-]+","kr":([\d.]+|null),"sitter":"\w{12}"\}$""",
                report!.ToJsonString()
            )
        );
    }
}
