using System.CommandLine;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using OperatorMonitor.Agent.Sources;
using OperatorMonitor.Engine.Operators;
using OperatorMonitor.Engine.Readings;
using OperatorMonitor.Engine.Validation;

namespace OperatorMonitor.Agent;

/// <summary>The command line's flags, and how they become <see cref="AgentOptions"/>.</summary>
internal static class AgentFlags
{
    private const string PasswordVariable = "OPMON_AGENT_PASSWORD";
    private const double DefaultIntervalSeconds = 10;
    private const double DefaultSpoolMegabytes = 100;
    private const double BytesPerMegabyte = 1e6;
    private const double SecondsPerDay = 86_400;

    private static readonly Option<string> Server = Text(
        "--server",
        "mqtt://HOST:PORT",
        "The server. Use mqtts:// for TLS, and ws:// or wss:// for WebSocket.",
        required: true
    );

    private static readonly Option<string> Name = Text(
        "--name",
        "NAME",
        $"The agent's name. Its password comes from {PasswordVariable}.",
        required: true
    );

    private static readonly Option<string> Operator = Text("--operator", "ID", "Whose readings these are.");

    private static readonly Option<string> Desk = Text(
        "--desk",
        "ID",
        "In place of --operator: the readings are of whoever sits at this desk."
    );

    private static readonly Option<string> Spool = Text(
        "--spool",
        "DIR",
        "Where readings wait until the server has them.",
        required: true
    );

    private static readonly Option<double?> SpoolLimit = Number(
        "--spool-limit",
        "MB",
        "Beyond it the oldest readings are dropped. Default: 100."
    );

    private static readonly Option<string> Ca = Text(
        "--ca",
        "FILE",
        "A PEM file with the certificate that signed the server's. Default: the system's."
    );

    private static readonly Option<string> SourceFile = Text(
        "--file",
        "FILE",
        "Follow this file through rotation, in place of standard input."
    );

    private static readonly Option<string> SourceCommand = Text(
        "--command",
        "COMMAND",
        "Run this at an interval, in place of standard input."
    );

    private static readonly Option<double?> Interval = Number(
        "--interval",
        "SECONDS",
        "Between runs of the command. Default: 10."
    );

    private static readonly Option<double?> Rested = Number(
        "--rested",
        "VALUE",
        "The source's value that means K_R 0."
    );

    private static readonly Option<double?> Critical = Number(
        "--critical",
        "VALUE",
        "The source's value that means K_R 1."
    );

    private static readonly Option<string> Table = Text(
        "--table",
        "VALUE=KR,…",
        "Straight lines between these points, like 80=0,50=0.35,20=1."
    );

    private static readonly Option<double?> Smooth = Number(
        "--smooth",
        "COUNT",
        "Send the mean of the last so many readings."
    );

    private static readonly Option<double?> ValidFor = Number(
        "--valid-for",
        "SECONDS",
        "How long each reading stays current. Default: as the policy says."
    );

    private static readonly Option<bool> NoDuty = new("--no-duty")
    {
        Description = "Do not sign the operator on at the start and off when stopped.",
    };

    private static readonly Option<bool> Service = new("--windows-service")
    {
        Description = "Run under Windows's service manager, and log to agent.log in the spool.",
    };

    /// <summary>In the order of the help text.</summary>
    public static Option[] All =>
        [
            Server,
            Name,
            Operator,
            Desk,
            Spool,
            SpoolLimit,
            Ca,
            SourceFile,
            SourceCommand,
            Interval,
            Rested,
            Critical,
            Table,
            Smooth,
            ValidFor,
            NoDuty,
            Service,
        ];

    /// <exception cref="InvalidInputException">Names the first fault that is found.</exception>
    public static AgentOptions Read(ParseResult parsed)
    {
        var server = ReadServer(parsed);
        var (operatorId, desk) = ReadSubject(parsed);
        var caPath = parsed.GetValue(Ca);
        if (caPath is not null && server.Scheme is not ("mqtts" or "wss"))
        {
            throw new InvalidInputException(Ca.Name, "It needs a server that starts with mqtts:// or wss://.");
        }

        var source = ReadSource(parsed);
        var calibration = ReadCalibration(parsed);
        var password = ReadPassword();
        var spoolFolder = Path.GetFullPath(parsed.GetRequiredValue(Spool));
        var spoolMegabytes = ReadNumber(parsed, SpoolLimit, least: 0.1, most: 10_000) ?? DefaultSpoolMegabytes;
        var authorities = caPath is null ? null : LoadAuthorities(caPath);
        var smoothing = ReadNumber(parsed, Smooth, least: 1, most: 10_000) ?? 1;
        var validSeconds = ReadNumber(parsed, ValidFor, least: 1, most: SecondsPerDay);
        return new AgentOptions(
            Server: server,
            Name: parsed.GetRequiredValue(Name),
            Password: password,
            Operator: operatorId.Text,
            SpoolFolder: spoolFolder,
            SpoolLimitBytes: (long)(spoolMegabytes * BytesPerMegabyte),
            Authorities: authorities,
            Source: source,
            Calibration: calibration,
            Smoothing: (int)smoothing,
            ValidSeconds: validSeconds is null ? null : (int)Math.Ceiling(validSeconds.Value),
            SignsOnAndOff: !parsed.GetValue(NoDuty),
            IsWindowsService: parsed.GetValue(Service)
        )
        {
            Desk = desk,
        };
    }

    private static (OperatorId Operator, string? Desk) ReadSubject(ParseResult parsed)
    {
        string? fault;
        switch (parsed.GetValue(Operator), parsed.GetValue(Desk))
        {
            case ({ } text, null):
                return OperatorId.TryParse(text, out var id, out fault)
                    ? (id, null)
                    : throw new InvalidInputException(Operator.Name, fault);
            case (null, { } text):
                return DeskId.TryParse(text, out var desk, out fault)
                    ? (desk.StandIn, desk.Text)
                    : throw new InvalidInputException(Desk.Name, fault);
            default:
                throw new InvalidInputException("", "Give one of --operator and --desk.");
        }
    }

    private static Uri ReadServer(ParseResult parsed)
    {
        if (
            Uri.TryCreate(parsed.GetValue(Server), UriKind.Absolute, out var server)
            && server is { Scheme: "mqtt" or "mqtts" or "ws" or "wss", Host.Length: > 0 }
        )
        {
            return server;
        }

        throw new InvalidInputException(
            Server.Name,
            "Write it like mqtt://monitor.example.org:1883, with mqtts:// for TLS, or like wss://monitor.example.org/mqtt for WebSocket."
        );
    }

    private static LineSource ReadSource(ParseResult parsed)
    {
        var intervalSeconds = ReadNumber(parsed, Interval, least: 0.1, most: SecondsPerDay) ?? DefaultIntervalSeconds;
        var interval = TimeSpan.FromSeconds(intervalSeconds);
        var path = parsed.GetValue(SourceFile);
        var command = parsed.GetValue(SourceCommand);
        if (path is not null && command is null)
        {
            return (log, stop) => FollowedFile.LinesAsync(path, log, stop);
        }

        if (command is not null && path is null)
        {
            return (log, stop) => RepeatedCommand.LinesAsync(command, interval, log, stop);
        }

        var hasStandardInput = !parsed.GetValue(Service);
        if (path is null && command is null && hasStandardInput)
        {
            return (_, _) => LineSplitter.ReadLinesAsync(Console.OpenStandardInput());
        }

        throw new InvalidInputException("", "Give one of --file and --command.");
    }

    private static Calibration? ReadCalibration(ParseResult parsed) =>
        (parsed.GetValue(Rested), parsed.GetValue(Critical), parsed.GetValue(Table)) switch
        {
            (null, null, null) => null,
            ({ } rested, { } critical, null) => Calibration.Between(rested, critical),
            (null, null, { } table) => Calibration.Parse(table),
            _ => throw new InvalidInputException("", "Give either --rested and --critical, or --table."),
        };

    private static string ReadPassword()
    {
        var password = Environment.GetEnvironmentVariable(PasswordVariable)?.Trim();
        if (string.IsNullOrEmpty(password))
        {
            throw new InvalidInputException("", $"Set {PasswordVariable} to the agent's password.");
        }

        return password;
    }

    /// <summary>Null if the flag is not given.</summary>
    private static double? ReadNumber(ParseResult parsed, Option<double?> option, double least, double most)
    {
        if (parsed.GetValue(option) is not { } value)
        {
            return null;
        }

        if (double.IsNaN(value) || value < least || value > most)
        {
            throw new InvalidInputException(option.Name, Invariant($"Give {least} to {most}."));
        }

        return value;
    }

    private static X509Certificate2Collection LoadAuthorities(string path)
    {
        var authorities = new X509Certificate2Collection();
        try
        {
            authorities.ImportFromPemFile(path);
        }
        catch (Exception error) when (error is CryptographicException or IOException)
        {
            throw NoCertificateIn(path);
        }

        if (authorities.Count == 0)
        {
            throw NoCertificateIn(path);
        }

        return authorities;
    }

    private static InvalidInputException NoCertificateIn(string path) =>
        new(Ca.Name, $"{path} is no PEM file with a certificate.");

    private static Option<string> Text(string name, string helpName, string description, bool required = false) =>
        new(name)
        {
            HelpName = helpName,
            Description = description,
            Required = required,
        };

    private static Option<double?> Number(string name, string helpName, string description) =>
        new(name) { HelpName = helpName, Description = description };
}
