using OperatorMonitor.Core.Tests.Notifications;

namespace OperatorMonitor.Server.Tests.Browser;

public class WalkThroughTests(Chromium chromium) : BrowserTest(chromium)
{
    /// <summary>The numbers are those of the steps in docs/first-alarm.md.</summary>
    [Fact]
    public async Task An_empty_site_sends_its_first_alarm_to_a_phone()
    {
        await using var pushService = await Receiver.StartAsync();
        var device = new TestPhone(pushService, "phone");

        // 1 and 2
        using var server = await ServerProcess.PrepareAsync();
        await File.WriteAllTextAsync(Path.Combine(server.Folder, "opmon.json"), """{"pushHosts":"127.0.0.1"}""");
        await server.StartAsync();
        var console = await FirstAdministratorAsync(server);

        // 3
        await ScreenLink(console, "Settings").ClickAsync();
        await Link(console, "Agents").ClickAsync();
        await Button(console, "Add an agent…").ClickAsync();
        await console.GetByLabel("Name").FillAsync("first");
        await console.GetByLabel("May publish for these people").FillAsync("anna");
        await Button(console, "Create").ClickAsync();

        // 4
        var command = await console.GetByText("mosquitto_pub").InnerTextAsync();
        (await Child.RunAsync("sh", ["-c", command])).WithStatus(0);
        await Link(console, "Room").ClickAsync();
        await Expect(Tile(console, "anna")).ToContainTextAsync("Normal");

        // 5
        var phone = await SignInAsync(server);
        await phone.SetViewportSizeAsync(390, 800);
        await PhonePageTests.StandInForPushServiceAsync(phone, device);
        await Button(phone, "Phone…").ClickAsync();
        await Button(phone, "Turn on for this device").ClickAsync();
        await Expect(Button(phone, "Send a test")).ToBeVisibleAsync();
        await Button(phone, "Close").ClickAsync();

        // 6
        await Button(phone, "I am on shift").ClickAsync();
        await Expect(phone.GetByLabel("Supervisors on shift")).ToContainTextAsync("with a phone");

        // 7
        (await Child.RunAsync("sh", ["-c", command.Replace("-m 0.2", "-m 0.63")])).WithStatus(0);
        await Expect(Tile(console, "anna")).ToContainTextAsync("Critical");
        await Patience.UntilAsync(async () =>
            (await device.TakeAsync()).Exists(message => message.Text("title") == "Critical: anna")
        );

        // 8
        await Button(phone, "Acknowledge anna").ClickAsync();
        await Expect(Tile(console, "anna")).ToContainTextAsync("Acknowledged by Sam");
    }
}
