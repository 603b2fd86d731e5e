using System.CommandLine;
using Microsoft.AspNetCore.Identity;
using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Data;
using OperatorMonitor.Core.Features.Access;
using OperatorMonitor.Core.Features.Analyses;
using OperatorMonitor.Core.Features.Catalog;
using OperatorMonitor.Core.Site;
using OperatorMonitor.Engine.Analysis;
using OperatorMonitor.Server.Hosting;
using OperatorMonitor.Simulator;
using OperatorMonitor.Web.Account;

namespace OperatorMonitor.Server.Cli;

internal static class DemoCommand
{
    private const string VisitorsDesk = "your-desk";

    public static Command Create()
    {
        var command = new Command("demo", "Run a server on loopback with a simulated crew and throw-away data.");
        Array.ForEach(ServeCommand.Settings, command.Add);
        command.SetAction(
            async (parsed, _) =>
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
        );
        return command;
    }

    private static async Task RunAsync(ParseResult parsed, DataFolder folder)
    {
        var settings = await ServeCommand.LoadSettingsAsync(parsed, folder) with
        {
            IsDemo = true,
            DatabaseUrl = null,
            Broker = null,
            Mapping = null,
        };
        if (!settings.IsLoopbackOnly)
        {
            throw new UsageException(
                "Anyone who reaches the demo may enter it, so it listens on loopback only. Use `opmon serve` for a real site."
            );
        }

        // The visitor's desk reports once and then keeps quiet, so that nothing overwrites what they publish.
        List<SimulatedOperator> crew =
        [
            .. SimulatedCrew.Create(11, seed: 1, prefix: "post-"),
            new SimulatedOperator(VisitorsDesk, Story.Quiet, seed: 1),
        ];
        await DemoHistory.ImportAsync(folder, settings.Zone, crew);

        await using var host = (await MonitorHost.StartAsync(folder, settings, TimeProvider.System))!;
        var credentials = host.Get<CredentialStore>();
        var password = await credentials.CreateAgentAsync("demo", OperatorPattern.Parse("*"));
        var token = await credentials.CreateTokenAsync("demo-token", Role.Admin);
        await using (var scope = host.CreateScope())
        {
            await scope
                .ServiceProvider.GetRequiredService<UserManager<ConsoleUser>>()
                .CreateAsync(
                    new ConsoleUser { UserName = AccountService.DemoUser, Role = Role.Admin },
                    CredentialStore.NewSecret()
                );
        }

        var (address, port) = (host.Addresses.Mqtt.Address, host.Addresses.Mqtt.Port);
        using var simulation = new Simulation(
            new SimulationOptions($"{address}", port, "demo", password),
            crew,
            TimeProvider.System,
            Console.Error
        );
        var stopping = host.Get<IHostApplicationLifetime>().ApplicationStopping;
        var running = simulation.RunAsync(stopping);
        if (await Task.WhenAny(simulation.Started, running) == simulation.Started)
        {
            await FurnishAsync(host, crew);
            Console.WriteLine(
                $"""
                Operator Monitor demo. The crew is simulated; Ctrl+C stops it and deletes its data.

                Console: {host.Addresses.ConsoleUrl}

                Make '{VisitorsDesk}' critical:
                  mosquitto_pub -h {address} -p {port} -u demo -P {password} -q 1 -t operators/{VisitorsDesk}/kr -m 0.63

                Ask the API:
                  curl -H "Authorization: Bearer {token}" {host.Addresses.ConsoleUrl}api/v1/operators/{VisitorsDesk}
                """
            );
        }

        await running;
    }

    private static async Task FurnishAsync(MonitorHost host, List<SimulatedOperator> operators)
    {
        var demo = new Actor(AccountService.DemoUser, Role.Admin);
        var catalog = host.Get<CatalogService>();
        foreach (var (name, members) in ((string[])["North", "South"]).Zip(operators.Chunk(operators.Count / 2)))
        {
            await catalog.SaveCrewAsync(demo, new Crew(name));
            await catalog.AssignAsync(demo, [.. members.Select(member => member.Id)], new OperatorChange(Crew: name));
        }

        var analyses = host.Get<AnalysisService>();
        await analyses.SaveAsync(
            demo,
            "demo-watch",
            new HeartAssessment
            {
                Steps =
                [
                    new()
                    {
                        Name = "Keep watch (made up for the demo)",
                        Task = "E",
                        Conditions = [new() { Number = 3, Strength = 0.2 }, new() { Number = 35, Strength = 0.5 }],
                        Rates = new()
                        {
                            ReferenceHours = 2,
                            Low = 0.008,
                            High = 0.013,
                        },
                    },
                ],
                AdmissibleHep = 0.15,
                Post = SiteCatalog.DefaultModelId,
            }
        );
        foreach (var (index, member) in operators.Index())
        {
            await analyses.SaveProfileAsync(
                demo,
                member.Id,
                new OperatorProfile
                {
                    Experience = ResponseAssessment.Presets[1 + (index % 3)],
                    Exams = [new() { Correct = 170 + (2 * index), Of = 200 }],
                }
            );
        }
    }
}
