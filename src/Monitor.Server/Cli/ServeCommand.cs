using System.CommandLine;
using System.Runtime.InteropServices;
using OperatorMonitor.Core.Data;
using OperatorMonitor.Core.Features.Access;
using OperatorMonitor.Server.Configuration;
using OperatorMonitor.Server.Hosting;

namespace OperatorMonitor.Server.Cli;

internal static class ServeCommand
{
    public static readonly Option<string?>[] Settings =
    [
        new("--urls")
        {
            Description = $"Where the console and the API listen. Default: {ListenProtocol.Http.DefaultAddress}",
            HelpName = "URL",
        },
        new("--mqtt")
        {
            Description = $"Where agents connect. Default: {ListenProtocol.Mqtt.DefaultAddress}",
            HelpName = "HOST:PORT",
        },
        new("--timezone") { Description = "The site's IANA time zone. Default: this machine's.", HelpName = "ZONE" },
        new("--public-url")
        {
            Description = "The console's address as people open it, with any sub-path. Default: the first of --urls.",
            HelpName = "URL",
        },
        new("--certificate")
        {
            Description = "A PEM or PFX file, for https:// and mqtts:// addresses.",
            HelpName = "FILE",
        },
        new("--certificate-key") { Description = "The PEM key, if it has a file of its own.", HelpName = "FILE" },
        new("--log-format") { Description = "Default: text.", HelpName = "text|json" },
    ];

    private static readonly Option<string?>[] SiteSettings =
    [
        new("--broker")
        {
            Description = "Take readings from this broker, and run none. The password goes in OPMON_BROKER_PASSWORD.",
            HelpName = "mqtt://USER@HOST:PORT",
        },
        new("--broker-ca")
        {
            Description = "Whom to trust for mqtts://. Default: the system's authorities.",
            HelpName = "FILE",
        },
        new("--broker-client-id")
        {
            Description = "Names the session that the broker keeps. A standby has the same. Default: opmon.",
            HelpName = "ID",
        },
        new("--broker-version") { Description = "Default: 5.", HelpName = "5|3.1.1" },
        new("--topic")
        {
            Description = "Where your own devices publish, like plant/+/{id}/fatigue.",
            HelpName = "TEMPLATE",
        },
        new("--kr-field") { Description = "Where their JSON has K_R, like data.score.", HelpName = "PATH" },
        new("--ts-field") { Description = "Where it has the time.", HelpName = "PATH" },
    ];

    private static readonly Option<bool?> PublishState = new("--publish-state")
    {
        Description = "Publish each operator's state and alarms to MQTT, under opmon/.",
    };

    public static Command Create()
    {
        var command = new Command("serve", "Run the server. A second one on the same PostgreSQL database stands by.");
        Array.ForEach<Option>([.. Settings, .. SiteSettings, PublishState], command.Add);
        command.SetAction((parsed, _) => RunAsync(parsed));
        return command;
    }

    public static Task<ServerSettings> LoadSettingsAsync(ParseResult parsed, DataFolder folder)
    {
        var flags = Settings
            .Concat(SiteSettings)
            .Append(OpmonCli.DatabaseUrl)
            .ToDictionary(option => option.Name.TrimStart('-'), parsed.GetValue);
        flags["publish-state"] = parsed.GetValue(PublishState)?.ToString();
        return ServerSettings.LoadAsync(folder, flags, Environment.GetEnvironmentVariable);
    }

    private static async Task RunAsync(ParseResult parsed)
    {
        // A limit on file size (SIGXFSZ) should fail the write and raise the system alarm, not kill the server.
        using var fileTooLarge = OperatingSystem.IsWindows()
            ? null
            : PosixSignalRegistration.Create((PosixSignal)25, signal => signal.Cancel = true);
        var folder = OpmonCli.Folder(parsed);
        var settings = await LoadSettingsAsync(parsed, folder);
        while (await MonitorHost.StartAsync(folder, settings, TimeProvider.System) is { } host)
        {
            await using (host)
            {
                await AnnounceAsync(host, folder, settings);
                if (!await host.WaitForEndAsync())
                {
                    return;
                }
            }
        }
    }

    private static async Task AnnounceAsync(MonitorHost host, DataFolder folder, ServerSettings settings)
    {
        Console.WriteLine(
            $"Console: {host.Addresses.PublicUrl}\nMQTT:    {host.Addresses.MqttAddress}\nData:    {(settings.DatabaseUrl is null ? folder.Path : host.Get<Database>().Place)}"
        );
        await using (var scope = host.CreateScope())
        {
            if (await scope.ServiceProvider.GetRequiredService<FirstAdministratorService>().IsNeededAsync())
            {
                Console.WriteLine(
                    $"\nCreate the first administrator with this link, which works once:\n  {host.Addresses.PublicUrl}setup?token={host.Get<SetupToken>().Value}"
                );
            }
        }

        foreach (var endpoint in settings.Exposed)
        {
            host.Get<ILogger<ServerAddresses>>()
                .LogWarning(
                    "Listening on {Address} without TLS. Passwords and readings can be read on the network: see --certificate.",
                    endpoint
                );
        }
    }
}
