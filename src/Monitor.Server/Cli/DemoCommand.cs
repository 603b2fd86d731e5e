using System.CommandLine;
using Microsoft.AspNetCore.Identity;
using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Data;
using OperatorMonitor.Core.Features.Access;
using OperatorMonitor.Server.Configuration;
using OperatorMonitor.Server.Hosting;
using OperatorMonitor.Simulator;
using OperatorMonitor.Web.Account;

namespace OperatorMonitor.Server.Cli;

internal static class DemoCommand
{
    private const string VisitorsDesk = "your-desk";
    private const int SimulatedPosts = 11;

    public static Command Create()
    {
        var command = new Command("demo", "Run a server on loopback with a simulated crew and throw-away data.");
        foreach (var option in ServerOptions.Basic)
        {
            command.Add(option);
        }

        command.SetAction((parsed, _) => RunInScratchFolderAsync(parsed));
        return command;
    }

    private static async Task RunInScratchFolderAsync(ParseResult parsed)
    {
        var scratch = Directory.CreateTempSubdirectory("opmon-demo-");
        try
        {
            await RunAsync(parsed, new DataFolder(scratch.FullName));
        }
        finally
        {
            scratch.Delete(recursive: true);
        }
    }

    private static async Task RunAsync(ParseResult parsed, DataFolder folder)
    {
        var settings = await LoadSettingsAsync(parsed, folder);
        var crew = CreateCrew();
        await DemoHistory.ImportAsync(folder, settings.Zone, crew);

        // Only a standby can give null, and there is none without PostgreSQL.
        await using var host = (await MonitorHost.StartAsync(folder, settings, TimeProvider.System))!;
        var credentials = host.Get<CredentialStore>();
        var password = await credentials.CreateAgentAsync("demo", OperatorPattern.Parse("*"));
        var token = await credentials.CreateTokenAsync("demo-token", Role.Admin);
        await CreateDemoUserAsync(host);

        var mqtt = host.Addresses.Mqtt;
        var options = new SimulationOptions($"{mqtt.Address}", mqtt.Port, Agent: "demo", password);
        using var simulation = new Simulation(options, crew, TimeProvider.System, Console.Error);
        var stopping = host.Get<IHostApplicationLifetime>().ApplicationStopping;
        var running = simulation.RunAsync(stopping);
        var firstToEnd = await Task.WhenAny(simulation.Started, running);
        if (firstToEnd == simulation.Started)
        {
            await DemoContent.AddAsync(host, crew);
            var page = await DemoContent.OfferOwnPageAsync(host, VisitorsDesk);
            PrintWelcome(host, password, token, page);
        }

        await running;
    }

    private static async Task<ServerSettings> LoadSettingsAsync(ParseResult parsed, DataFolder folder)
    {
        var settings = await ServerOptions.LoadSettingsAsync(parsed, folder);
        if (!settings.IsLoopbackOnly)
        {
            throw new UsageException(
                "Anyone who reaches the demo may enter it, so it listens on loopback only. Use `opmon serve` for a real site."
            );
        }

        return settings with
        {
            IsDemo = true,
            DatabaseUrl = null,
            Broker = null,
            Mapping = null,
        };
    }

    private static List<SimulatedOperator> CreateCrew()
    {
        var posts = SimulatedCrew.Create(SimulatedPosts, seed: 1, prefix: "post-");

        // The visitor's desk reports once and then keeps quiet, so that nothing overwrites what they publish.
        var visitor = new SimulatedOperator(VisitorsDesk, Story.Quiet, seed: 1);
        return [.. posts, visitor];
    }

    private static async Task CreateDemoUserAsync(MonitorHost host)
    {
        await using var scope = host.CreateScope();
        var users = scope.ServiceProvider.GetRequiredService<UserManager<ConsoleUser>>();
        var user = new ConsoleUser { UserName = AccountService.DemoUser, Role = Role.Admin };
        await users.CreateAsync(user, password: CredentialStore.NewSecret());
    }

    private static void PrintWelcome(MonitorHost host, string password, string token, string page)
    {
        var consoleUrl = host.Addresses.ConsoleUrl;
        var address = host.Addresses.Mqtt.Address;
        var port = host.Addresses.Mqtt.Port;
        Console.WriteLine(
            $"""
            Operator Monitor demo. The crew is simulated; Ctrl+C stops it and deletes its data.

            Console: {consoleUrl}

            The page of '{VisitorsDesk}'. Start the camera there, shut your eyes, and see the tile turn red:
              {page}

            Or make it critical over MQTT:
              mosquitto_pub -h {address} -p {port} -u demo -P {password} -q 1 -t operators/{VisitorsDesk}/kr -m 0.63

            Ask the API:
              curl -H "Authorization: Bearer {token}" {consoleUrl}api/v1/operators/{VisitorsDesk}
            """
        );
    }
}
