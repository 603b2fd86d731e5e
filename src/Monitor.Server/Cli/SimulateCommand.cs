using System.CommandLine;
using System.Runtime.InteropServices;
using OperatorMonitor.Core.Common;
using OperatorMonitor.Engine.Operators;
using OperatorMonitor.Engine.Validation;
using OperatorMonitor.Server.Configuration;
using OperatorMonitor.Simulator;

namespace OperatorMonitor.Server.Cli;

internal static class SimulateCommand
{
    private const string PasswordVariable = "OPMON_AGENT_PASSWORD";
    private const int HoursPerWeek = 24 * 7;
    private const int SecondsPerLeapYear = 366 * 86_400;

    private static readonly Option<string> Server = new("--server")
    {
        Description = "The server's MQTT address.",
        HelpName = "mqtt://HOST:PORT",
        DefaultValueFactory = _ => "mqtt://127.0.0.1:1883",
    };

    private static readonly Option<string> Name = new("--name")
    {
        Description = $"The agent to sign in as. Its password comes from {PasswordVariable}.",
        Required = true,
    };

    private static readonly Option<double> Operators = Number(
        "--operators",
        "How many operators.",
        defaultValue: 12,
        least: 1,
        most: SiteLimits.MaxOperators
    );

    private static readonly Option<string> Prefix = new("--prefix")
    {
        Description = "The start of each operator's id.",
        DefaultValueFactory = _ => "sim-",
    };

    private static readonly Option<int> Seed = new("--seed")
    {
        Description = "The same seed gives the same crew.",
        DefaultValueFactory = _ => 1,
    };

    private static readonly Option<double> Interval = Number(
        "--interval",
        "Seconds between an operator's readings.",
        defaultValue: 1,
        least: 0.01,
        most: 3600
    );

    private static readonly Option<double> Speed = Number(
        "--speed",
        "How many times faster than life the shift unfolds.",
        defaultValue: 1,
        least: 0.01,
        most: 10_000
    );

    private static readonly Option<double> History = Number(
        "--history",
        "Hours of earlier readings to send first.",
        defaultValue: 0,
        least: 0,
        most: HoursPerWeek
    );

    private static readonly Option<double> Duration = Number(
        "--duration",
        "Seconds to run for. With 0, until stopped.",
        defaultValue: 0,
        least: 0,
        most: SecondsPerLeapYear
    );

    public static Command Create()
    {
        var command = new Command("simulate", "Publish a simulated crew to any server.")
        {
            Server,
            Name,
            Operators,
            Prefix,
            Seed,
            Interval,
            Speed,
            History,
            Duration,
        };
        command.SetAction((parsed, _) => RunAsync(parsed));
        return command;
    }

    private static async Task RunAsync(ParseResult parsed)
    {
        var server = ReadServer(parsed);
        var prefix = ReadPrefix(parsed);
        var options = ReadOptions(parsed, server);
        var crew = SimulatedCrew.Create((int)parsed.GetValue(Operators), parsed.GetValue(Seed), prefix);
        await SimulateAsync(options, crew);
    }

    private static Uri ReadServer(ParseResult parsed)
    {
        var address = parsed.GetRequiredValue(Server);
        var withScheme = address.Contains("://", StringComparison.Ordinal) ? address : $"mqtt://{address}";
        if (!Uri.TryCreate(withScheme, UriKind.Absolute, out var server) || server.Scheme != "mqtt")
        {
            throw new UsageException($"--server must be like mqtt://127.0.0.1:1883, not '{Excerpt.Of(address)}'.");
        }

        return server;
    }

    private static string ReadPrefix(ParseResult parsed)
    {
        var prefix = parsed.GetRequiredValue(Prefix);
        var sampleId = $"{prefix}000000";
        if (!OperatorId.TryParse(sampleId, out _, out var fault))
        {
            throw new UsageException($"--prefix: {fault}");
        }

        return prefix;
    }

    private static SimulationOptions ReadOptions(ParseResult parsed, Uri server)
    {
        var password = Environment.GetEnvironmentVariable(PasswordVariable);
        if (password is null)
        {
            throw new UsageException($"Set {PasswordVariable} to the password that `opmon agent create` printed.");
        }

        var port = server.Port < 0 ? ListenProtocol.Mqtt.PlainPort : server.Port;
        var durationSeconds = parsed.GetValue(Duration);
        return new SimulationOptions(server.IdnHost, port, parsed.GetRequiredValue(Name), password)
        {
            Interval = TimeSpan.FromSeconds(parsed.GetValue(Interval)),
            Speed = parsed.GetValue(Speed),
            History = TimeSpan.FromHours(parsed.GetValue(History)),
            Duration = durationSeconds > 0 ? TimeSpan.FromSeconds(durationSeconds) : null,
        };
    }

    private static async Task SimulateAsync(SimulationOptions options, IReadOnlyList<SimulatedOperator> crew)
    {
        using var stop = new CancellationTokenSource();
        using var interrupted = PosixSignalRegistration.Create(PosixSignal.SIGINT, Stop);
        using var terminated = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Stop);
        using var simulation = new Simulation(options, crew, TimeProvider.System, Console.Error);
        await simulation.RunAsync(stop.Token);
        Console.WriteLine($"{simulation.Acknowledged} readings acknowledged for {crew.Count} operators.");

        void Stop(PosixSignalContext signal)
        {
            signal.Cancel = true;
            stop.Cancel();
        }
    }

    private static Option<double> Number(
        string name,
        string description,
        double defaultValue,
        double least,
        double most
    )
    {
        var option = new Option<double>(name) { Description = description, DefaultValueFactory = _ => defaultValue };
        option.Validators.Add(result =>
        {
            if (result.Tokens is [var token] && !IsNumberWithin(token.Value, least, most))
            {
                result.AddError(Invariant($"{name} must be a number from {least} to {most}."));
            }
        });
        return option;
    }

    private static bool IsNumberWithin(string text, double least, double most) =>
        double.TryParse(text, out var value) && value >= least && value <= most;
}
