using System.CommandLine;
using System.Runtime.InteropServices;
using OperatorMonitor.Core.Common;
using OperatorMonitor.Engine.Operators;
using OperatorMonitor.Engine.Validation;
using OperatorMonitor.Simulator;

namespace OperatorMonitor.Server.Cli;

internal static class SimulateCommand
{
    private const string PasswordVariable = "OPMON_AGENT_PASSWORD";

    public static Command Create()
    {
        var server = new Option<string>("--server")
        {
            Description = "The server's MQTT address.",
            HelpName = "mqtt://HOST:PORT",
            DefaultValueFactory = _ => "mqtt://127.0.0.1:1883",
        };
        var name = new Option<string>("--name")
        {
            Description = $"The agent to sign in as. Its password comes from {PasswordVariable}.",
            Required = true,
        };
        var prefix = new Option<string>("--prefix")
        {
            Description = "The start of each operator's id.",
            DefaultValueFactory = _ => "sim-",
        };
        var seed = new Option<int>("--seed")
        {
            Description = "The same seed gives the same crew.",
            DefaultValueFactory = _ => 1,
        };
        var operators = Number("--operators", "How many operators.", 12, 1, SiteLimits.MaxOperators);
        var interval = Number("--interval", "Seconds between an operator's readings.", 1, 0.01, 3600);
        var speed = Number("--speed", "How many times faster than life the shift unfolds.", 1, 0.01, 10_000);
        var history = Number("--history", "Hours of earlier readings to send first.", 0, 0, 24 * 7);
        var duration = Number("--duration", "Seconds to run for. With 0, until stopped.", 0, 0, 366 * 86_400);
        var command = new Command("simulate", "Publish a simulated crew to any server.")
        {
            server,
            name,
            operators,
            prefix,
            seed,
            interval,
            speed,
            history,
            duration,
        };
        command.SetAction(
            async (parsed, _) =>
            {
                var address = parsed.GetRequiredValue(server);
                if (
                    !Uri.TryCreate(
                        address.Contains("://", StringComparison.Ordinal) ? address : $"mqtt://{address}",
                        UriKind.Absolute,
                        out var uri
                    )
                    || uri.Scheme != "mqtt"
                )
                {
                    throw new UsageException(
                        $"--server must be like mqtt://127.0.0.1:1883, not '{Excerpt.Of(address)}'."
                    );
                }

                if (!OperatorId.TryParse($"{parsed.GetValue(prefix)}000000", out var _, out var fault))
                {
                    throw new UsageException($"--prefix: {fault}");
                }

                var password = Environment.GetEnvironmentVariable(PasswordVariable)
                    ?? throw new UsageException(
                        $"Set {PasswordVariable} to the password that `opmon agent create` printed."
                    );

                var options = new SimulationOptions(
                    uri.IdnHost,
                    uri.Port < 0 ? 1883 : uri.Port,
                    parsed.GetRequiredValue(name),
                    password
                )
                {
                    Interval = TimeSpan.FromSeconds(parsed.GetValue(interval)),
                    Speed = parsed.GetValue(speed),
                    History = TimeSpan.FromHours(parsed.GetValue(history)),
                    Duration = parsed.GetValue(duration) is > 0 and var seconds ? TimeSpan.FromSeconds(seconds) : null,
                };
                await RunAsync(
                    options,
                    SimulatedCrew.Create(
                        (int)parsed.GetValue(operators),
                        parsed.GetValue(seed),
                        parsed.GetRequiredValue(prefix)
                    )
                );
            }
        );
        return command;
    }

    private static async Task RunAsync(SimulationOptions options, IReadOnlyList<SimulatedOperator> crew)
    {
        using var stop = new CancellationTokenSource();
        void Stop(PosixSignalContext signal)
        {
            signal.Cancel = true;
            stop.Cancel();
        }

        using var interrupted = PosixSignalRegistration.Create(PosixSignal.SIGINT, Stop);
        using var terminated = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Stop);
        using var simulation = new Simulation(options, crew, TimeProvider.System, Console.Error);
        await simulation.RunAsync(stop.Token);
        Console.WriteLine($"{simulation.Acknowledged} readings acknowledged for {crew.Count} operators.");
    }

    private static Option<double> Number(string name, string description, double usual, double least, double most)
    {
        var option = new Option<double>(name) { Description = description, DefaultValueFactory = _ => usual };
        option.Validators.Add(result =>
        {
            if (
                result.Tokens is [var token]
                && !(double.TryParse(token.Value, out var value) && value >= least && value <= most)
            )
            {
                result.AddError(Invariant($"{name} must be a number from {least} to {most}."));
            }
        });
        return option;
    }
}
