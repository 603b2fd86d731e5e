using System.CommandLine;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using OperatorMonitor.Agent.Sources;
using OperatorMonitor.Engine.Operators;
using OperatorMonitor.Engine.Validation;

namespace OperatorMonitor.Agent;

/// <param name="Authorities">If given, the only certificates that the server's may be signed by.</param>
internal sealed record AgentOptions(
    Uri Server,
    string Name,
    string Password,
    string Operator,
    string Spool,
    long SpoolBytes,
    X509Certificate2Collection? Authorities,
    Func<Log, CancellationToken, IAsyncEnumerable<string>> Source,
    Calibration? Calibration,
    int Smoothing,
    int? ValidSeconds,
    bool SignsOnAndOff,
    bool IsWindowsService
);

/// <summary>The command line. Exit status: 0 done, 1 failed, 2 wrong usage.</summary>
internal static class AgentCommand
{
    private const string PasswordVariable = "OPMON_AGENT_PASSWORD";
    private static readonly Option<string> Server = Text(
        "--server",
        "mqtt://HOST:PORT",
        "The server. Use mqtts:// for TLS.",
        required: true
    );
    private static readonly Option<string> Name = Text(
        "--name",
        "NAME",
        $"The agent's name. Its password comes from {PasswordVariable}.",
        required: true
    );
    private static readonly Option<string> Operator = Text(
        "--operator",
        "ID",
        "Whose readings these are.",
        required: true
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
    private static readonly Option<string> Follow = Text(
        "--file",
        "FILE",
        "Follow this file through rotation, in place of standard input."
    );
    private static readonly Option<string> Run = Text(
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

    public static async Task<int> RunAsync(string[] args, Func<AgentOptions, Log, Task<int>> run)
    {
        var root = new RootCommand(
            "Publishes each line of a source (a number, a JSON reading, or on, break or off) to Operator Monitor, through outages."
        )
        {
            Server,
            Name,
            Operator,
            Spool,
            SpoolLimit,
            Ca,
            Follow,
            Run,
            Interval,
            Rested,
            Critical,
            Table,
            Smooth,
            ValidFor,
            NoDuty,
            Service,
        };
        root.SetAction(
            (parsed, _) =>
            {
                var options = Read(parsed);
                return run(
                    options,
                    new Log(options.IsWindowsService ? ServiceLog(options.Spool) : Console.Error, TimeProvider.System)
                );
            }
        );
        try
        {
            var parsed = root.Parse(args, new ParserConfiguration { ResponseFileTokenReplacer = null });
            InvalidInputException.ThrowIfAny(
                parsed.Action is System.CommandLine.Invocation.ParseErrorAction
                    ? parsed.Errors.Select(error => new Problem("", error.Message))
                    : []
            );
            return await parsed.InvokeAsync(
                new InvocationConfiguration { EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = null }
            );
        }
        catch (Exception error) when (error is InvalidInputException or IOException or UnauthorizedAccessException)
        {
            await Console.Error.WriteLineAsync(
                error is InvalidInputException ? $"{error.Message}\nSee `opmon-agent --help`." : error.Message
            );
            return error is InvalidInputException ? 2 : 1;
        }
    }

    private static AgentOptions Read(ParseResult parsed)
    {
        double? Within(Option<double?> option, double least, double most) =>
            parsed.GetValue(option) is var value && (value is null || (value >= least && value <= most))
                ? value
                : throw new InvalidInputException(option.Name, Invariant($"Give {least} to {most}."));

        if (
            !Uri.TryCreate(parsed.GetValue(Server), UriKind.Absolute, out var server)
            || server.Scheme is not ("mqtt" or "mqtts")
            || server.Host.Length == 0
        )
        {
            throw new InvalidInputException(
                Server.Name,
                "Write it like mqtt://monitor.example.org:1883, or with mqtts:// for TLS."
            );
        }

        if (!OperatorId.TryParse(parsed.GetRequiredValue(Operator), out var id, out var fault))
        {
            throw new InvalidInputException(Operator.Name, fault);
        }

        if (parsed.GetValue(Ca) is not null && server.Scheme != "mqtts")
        {
            throw new InvalidInputException(Ca.Name, "It needs a server that starts with mqtts://.");
        }

        var interval = TimeSpan.FromSeconds(Within(Interval, 0.1, 86_400) ?? 10);
        Func<Log, CancellationToken, IAsyncEnumerable<string>> source = (
            parsed.GetValue(Follow),
            parsed.GetValue(Run)
        ) switch
        {
            (null, null) when !parsed.GetValue(Service) => (_, _) => Lines.OfAsync(Console.OpenStandardInput()),
            ({ } path, null) => (log, stop) => FollowedFile.LinesAsync(path, log, stop),
            (null, { } command) => (log, stop) => RepeatedCommand.LinesAsync(command, interval, log, stop),
            _ => throw new InvalidInputException("", "Give one of --file and --command."),
        };
        var calibration = (parsed.GetValue(Rested), parsed.GetValue(Critical), parsed.GetValue(Table)) switch
        {
            (null, null, null) => null,
            ({ } rested, { } critical, null) => new Calibration([(rested, 0), (critical, 1)]),
            (null, null, { } table) => Calibration.Parse(table),
            _ => throw new InvalidInputException("", "Give either --rested and --critical, or --table."),
        };
        return new AgentOptions(
            server,
            parsed.GetRequiredValue(Name),
            Environment.GetEnvironmentVariable(PasswordVariable)?.Trim() is [_, ..] password
                ? password
                : throw new InvalidInputException("", $"Set {PasswordVariable} to the agent's password."),
            id.Text,
            Path.GetFullPath(parsed.GetRequiredValue(Spool)),
            (long)((Within(SpoolLimit, 0.1, 10_000) ?? 100) * 1e6),
            parsed.GetValue(Ca) is { } pem ? LoadAuthorities(pem) : null,
            source,
            calibration,
            (int)(Within(Smooth, 1, 10_000) ?? 1),
            Within(ValidFor, 1, 86_400) is { } seconds ? (int)Math.Ceiling(seconds) : null,
            !parsed.GetValue(NoDuty),
            parsed.GetValue(Service)
        );
    }

    private static X509Certificate2Collection LoadAuthorities(string path)
    {
        try
        {
            var authorities = new X509Certificate2Collection();
            authorities.ImportFromPemFile(path);
            return authorities.Count > 0 ? authorities : throw new CryptographicException();
        }
        catch (Exception error) when (error is CryptographicException or IOException)
        {
            throw new InvalidInputException(Ca.Name, $"{path} is no PEM file with a certificate.");
        }
    }

    /// <summary>A service has no standard error. The file starts afresh when it has grown large.</summary>
    private static StreamWriter ServiceLog(string spool)
    {
        var file = new FileInfo(Path.Combine(Directory.CreateDirectory(spool).FullName, "agent.log"));
        return new StreamWriter(file.FullName, append: file is { Exists: true, Length: < 10_000_000 })
        {
            AutoFlush = true,
        };
    }

    private static Option<string> Text(string name, string help, string description, bool required = false) =>
        new(name)
        {
            HelpName = help,
            Description = description,
            Required = required,
        };

    private static Option<double?> Number(string name, string help, string description) =>
        new(name) { HelpName = help, Description = description };
}
