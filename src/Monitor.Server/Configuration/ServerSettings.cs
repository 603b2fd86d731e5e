using System.Net;
using NodaTime;
using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Data;
using OperatorMonitor.Engine.Shifts;
using OperatorMonitor.Engine.Validation;

namespace OperatorMonitor.Server.Configuration;

/// <summary>What a server is started with.</summary>
internal sealed record ServerSettings(IReadOnlyList<IPEndPoint> Http, IPEndPoint Mqtt, DateTimeZone Zone)
{
    public const string DefaultUrls = "http://127.0.0.1:5080";
    public const string DefaultMqtt = "127.0.0.1:1883";

    public Uri? PublicUrl { get; init; }

    public bool IsDemo { get; init; }

    public ServerCertificate? Certificate { get; init; }

    public OidcSettings? Oidc { get; init; }

    public bool LogsJson { get; init; }

    public string? DatabaseUrl { get; init; }

    /// <summary>With one, the embedded broker does not listen.</summary>
    public BrokerSettings? Broker { get; init; }

    public DeviceMapping? Mapping { get; init; }

    public bool PublishesState { get; init; }

    /// <summary>Where the network can read what is sent.</summary>
    public IEnumerable<IPEndPoint> Exposed =>
        (Broker is null ? Http.Append(Mqtt) : Http).Where(endpoint =>
            endpoint is not SecureEndPoint && !IPAddress.IsLoopback(endpoint.Address)
        );

    public bool IsLoopbackOnly => Http.Append(Mqtt).All(endpoint => IPAddress.IsLoopback(endpoint.Address));

    /// <exception cref="InvalidInputException">Names every bad setting.</exception>
    public static async Task<ServerSettings> LoadAsync(
        DataFolder folder,
        IReadOnlyDictionary<string, string?> flags,
        Func<string, string?> environment
    )
    {
        var source = await SettingSource.LoadAsync(folder.Path, flags, environment);
        string? Setting(string key) => source[key];

        List<Problem> problems = [];
        var http = (Setting("urls") ?? DefaultUrls)
            .Split([';', ','], StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)
            .DefaultIfEmpty("")
            .Select(url => Endpoint("urls", url, "http", (80, 443), DefaultUrls, problems))
            .ToList();
        var mqtt = Endpoint("mqtt", Setting("mqtt") ?? DefaultMqtt, "mqtt", (1883, 8883), DefaultMqtt, problems);
        var zone = Setting("timezone") is { } name ? Schedule.FindZone(name) : MachineZone();
        if (zone is null)
        {
            problems.Add(new Problem("timezone", Schedule.NoSuchZone(Setting("timezone")!)));
        }

        Uri? publicUrl = null;
        if (
            Setting("publicUrl") is { } address
            && !(
                Uri.TryCreate($"{address.TrimEnd('/')}/", UriKind.Absolute, out publicUrl)
                && publicUrl is { Scheme: "http" or "https", Query: "" }
            )
        )
        {
            problems.Add(
                new Problem(
                    "publicUrl",
                    $"'{Excerpt.Of(address)}' is not the console's address. Write it like https://monitor.example.org/."
                )
            );
        }

        var certificate = source.PathOf("certificate") is { } pem
            ? ServerCertificate.Load(pem, source.PathOf("certificateKey"), Setting("certificatePassword"), problems)
            : null;
        if (http.Append(mqtt).Any(endpoint => endpoint is SecureEndPoint) != Setting("certificate") is not null)
        {
            problems.Add(
                new Problem(
                    "certificate",
                    "TLS needs both --certificate and an address that starts with https:// or mqtts://."
                )
            );
        }

        if (Setting("logFormat") is not (null or "text" or "json"))
        {
            problems.Add(new Problem("logFormat", "Give text or json."));
        }

        var oidc = SettingSource.Keys.Any(key =>
            key.StartsWith("oidc", StringComparison.Ordinal) && Setting(key) is not null
        )
            ? ReadOidc(Setting, problems)
            : null;
        if (!bool.TryParse(Setting("publishState") ?? "false", out var publishesState))
        {
            problems.Add(new Problem("publishState", "Give true or false."));
        }

        var settings = new ServerSettings(http, mqtt, zone!)
        {
            PublicUrl = publicUrl,
            Certificate = certificate,
            Oidc = oidc,
            LogsJson = Setting("logFormat") == "json",
            DatabaseUrl = Setting("database"),
            Broker = BrokerSettings.Read(source, problems),
            Mapping = DeviceMapping.Read(Setting, problems),
            PublishesState = publishesState,
        };
        InvalidInputException.ThrowIfAny(problems);
        return settings;
    }

    private static OidcSettings ReadOidc(Func<string, string?> setting, List<Problem> problems)
    {
        if (
            !(
                Uri.TryCreate(setting("oidcAuthority"), UriKind.Absolute, out var authority)
                && authority is { Scheme: "https" } or { Scheme: "http", IsLoopback: true }
            )
        )
        {
            problems.Add(
                new Problem("oidcAuthority", "Give the provider's issuer, like https://login.example.org/realms/site.")
            );
        }

        if (setting("oidcClientId") is null)
        {
            problems.Add(new Problem("oidcClientId", "Give the client id that the provider knows this server by."));
        }

        Dictionary<string, Role> roles = [];
        foreach (
            var pair in (setting("oidcRoles") ?? "")
                .Split(';', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)
                .DefaultIfEmpty("")
        )
        {
            if (
                pair.Split('=', 2, StringSplitOptions.TrimEntries)
                is ["viewer" or "supervisor" or "admin", [_, ..] group] parts
            )
            {
                roles[group] = Enum.Parse<Role>(parts[0], ignoreCase: true);
            }
            else
            {
                problems.Add(
                    new Problem(
                        "oidcRoles",
                        $"'{Excerpt.Of(pair)}' is not ROLE=GROUP. Write them like admin=it;supervisor=shift-leads."
                    )
                );
            }
        }

        return new OidcSettings(
            authority!,
            setting("oidcClientId")!,
            setting("oidcClientSecret"),
            setting("oidcRoleClaim") ?? "groups",
            roles
        );
    }

    private static DateTimeZone MachineZone()
    {
        var id = TimeZoneInfo.TryConvertWindowsIdToIanaId(TimeZoneInfo.Local.Id, out var iana)
            ? iana
            : TimeZoneInfo.Local.Id;
        return id != "Etc/UTC" && Schedule.FindZone(id) is { } zone ? zone : DateTimeZone.Utc;
    }

    private static IPEndPoint Endpoint(
        string key,
        string text,
        string scheme,
        (int Plain, int Secure) defaultPort,
        string example,
        List<Problem> problems
    )
    {
        var withScheme = text.Contains("://", StringComparison.Ordinal) ? text : $"{scheme}://{text}";
        if (
            Uri.TryCreate(
                withScheme
                    .Replace("://*", "://0.0.0.0", StringComparison.Ordinal)
                    .Replace("://+", "://0.0.0.0", StringComparison.Ordinal),
                UriKind.Absolute,
                out var uri
            )
            && (uri.Scheme == scheme || uri.Scheme == $"{scheme}s")
            && uri.PathAndQuery == "/"
            && !text.All(char.IsAsciiDigit)
            && IPAddress.TryParse(uri.Host == "localhost" ? "127.0.0.1" : uri.Host, out var address)
        )
        {
            return uri.Scheme == scheme
                ? new IPEndPoint(address, uri.Port < 0 ? defaultPort.Plain : uri.Port)
                : new SecureEndPoint(address, uri.Port < 0 ? defaultPort.Secure : uri.Port);
        }

        problems.Add(
            new Problem(
                key,
                $"Cannot listen on '{Excerpt.Of(text)}'. Give an IP address of this machine and a port, like {example}; 0.0.0.0 stands for all its addresses."
            )
        );
        return new IPEndPoint(IPAddress.Loopback, 0);
    }
}
