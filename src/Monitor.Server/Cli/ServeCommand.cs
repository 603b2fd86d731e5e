using System.CommandLine;
using System.Runtime.InteropServices;
using OperatorMonitor.Core.Data;
using OperatorMonitor.Core.Features.Access;
using OperatorMonitor.Server.Configuration;
using OperatorMonitor.Server.Hosting;

namespace OperatorMonitor.Server.Cli;

internal static class ServeCommand
{
    /// <summary>SIGXFSZ, for which .NET has no name.</summary>
    private const PosixSignal FileSizeLimitSignal = (PosixSignal)25;

    public static Command Create()
    {
        var command = new Command("serve", "Run the server. A second one on the same PostgreSQL database stands by.");
        foreach (var option in ServerOptions.All)
        {
            command.Add(option);
        }

        command.SetAction((parsed, _) => RunAsync(parsed));
        return command;
    }

    private static async Task RunAsync(ParseResult parsed)
    {
        using var fileSizeLimitHandler = IgnoreFileSizeLimitSignal();
        var folder = GlobalOptions.OpenFolder(parsed);
        var settings = await ServerOptions.LoadSettingsAsync(parsed, folder);

        // A server that another has taken over from starts again, as the standby.
        while (true)
        {
            await using var host = await MonitorHost.StartAsync(folder, settings, TimeProvider.System);
            if (host is null)
            {
                return;
            }

            PrintAddresses(host, folder, settings);
            await PrintSetupLinkIfNeededAsync(host);
            WarnOfExposedAddresses(host, settings);
            await host.WarmUpAsync();

            var wasTakenOver = await host.WaitForStopOrTakeoverAsync();
            if (!wasTakenOver)
            {
                return;
            }
        }
    }

    /// <summary>A limit on file size should fail the write and raise the system alarm, not kill the server.</summary>
    private static PosixSignalRegistration? IgnoreFileSizeLimitSignal()
    {
        if (OperatingSystem.IsWindows())
        {
            return null;
        }

        return PosixSignalRegistration.Create(FileSizeLimitSignal, signal => signal.Cancel = true);
    }

    private static void PrintAddresses(MonitorHost host, DataFolder folder, ServerSettings settings)
    {
        var addresses = host.Addresses;
        var dataPlace = settings.DatabaseUrl is null ? folder.Path : host.Get<Database>().Place;
        Console.WriteLine($"Console: {addresses.PublicUrl}\nMQTT:    {addresses.MqttAddress}\nData:    {dataPlace}");
    }

    private static async Task PrintSetupLinkIfNeededAsync(MonitorHost host)
    {
        await using var scope = host.CreateScope();
        var firstAdministrator = scope.ServiceProvider.GetRequiredService<FirstAdministratorService>();
        if (await firstAdministrator.IsNeededAsync())
        {
            var token = host.Get<SetupToken>().Value;
            Console.WriteLine(
                $"\nCreate the first administrator with this link, which works once:\n  {host.Addresses.PublicUrl}setup?token={token}"
            );
        }
    }

    private static void WarnOfExposedAddresses(MonitorHost host, ServerSettings settings)
    {
        var logger = host.Get<ILogger<ServerAddresses>>();
        foreach (var endpoint in settings.Exposed)
        {
            logger.ListeningWithoutTls(endpoint);
        }
    }
}
