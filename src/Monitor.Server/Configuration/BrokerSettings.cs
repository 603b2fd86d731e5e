using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using MQTTnet.Formatter;
using OperatorMonitor.Engine.Validation;

namespace OperatorMonitor.Server.Configuration;

/// <summary>How to reach a site's own broker.</summary>
/// <param name="Url">Without the user or the password, so that it is fit to print.</param>
/// <param name="Authorities">Whom to trust for TLS. Null stands for the system's.</param>
internal sealed record BrokerSettings(
    Uri Url,
    string? User,
    string? Password,
    string ClientId,
    MqttProtocolVersion Version,
    X509Certificate2Collection? Authorities
)
{
    public string ProbeTopic => $"{ServerTopics.Root}/probe/{ClientId}";

    public static BrokerSettings? Read(SettingSource setting, List<Problem> problems)
    {
        if (setting["broker"] is not { } text)
        {
            return null;
        }

        if (
            !Uri.TryCreate(
                text.Contains("://", StringComparison.Ordinal) ? text : $"mqtt://{text}",
                UriKind.Absolute,
                out var uri
            ) || uri is not { Scheme: "mqtt" or "mqtts", Host.Length: > 0, PathAndQuery: "/", Fragment: "" }
        )
        {
            problems.Add(
                new Problem(
                    "broker",
                    "Write it like mqtt://USER@HOST:1883, or mqtts:// for TLS. The password goes in OPMON_BROKER_PASSWORD."
                )
            );
            return null;
        }

        var clientId = setting["brokerClientId"] ?? "opmon";
        problems.AddRange(Names.CheckId("brokerClientId", clientId));
        if (setting["brokerVersion"] is not (null or "5" or "3.1.1"))
        {
            problems.Add(new Problem("brokerVersion", "Give 5 or 3.1.1."));
        }

        if (setting["brokerCa"] is not null && uri.Scheme != "mqtts")
        {
            problems.Add(new Problem("brokerCa", "It is for TLS, so start the broker's address with mqtts://."));
        }

        var user = Array.ConvertAll(uri.UserInfo.Split(':', 2), Uri.UnescapeDataString);
        return new BrokerSettings(
            new UriBuilder(
                uri.Scheme,
                uri.Host,
                uri.Port > 0 ? uri.Port
                    : uri.Scheme == "mqtts" ? 8883
                    : 1883
            ).Uri,
            user[0].Length > 0 ? user[0] : setting["brokerUser"],
            user.ElementAtOrDefault(1) ?? setting["brokerPassword"],
            clientId,
            setting["brokerVersion"] == "3.1.1" ? MqttProtocolVersion.V311 : MqttProtocolVersion.V500,
            setting.PathOf("brokerCa") is { } path ? ReadAuthorities(path, problems) : null
        );
    }

    private static X509Certificate2Collection ReadAuthorities(string path, List<Problem> problems)
    {
        X509Certificate2Collection all = [];
        try
        {
            all.ImportFromPemFile(path);
            if (all.Count == 0)
            {
                all.Add(X509CertificateLoader.LoadCertificateFromFile(path));
            }
        }
        catch (Exception error) when (error is CryptographicException or IOException or UnauthorizedAccessException)
        {
            problems.Add(
                new Problem(
                    "brokerCa",
                    $"Cannot use {path}: {error.Message} Give the certificate of the broker's authority, as PEM or DER."
                )
            );
        }

        return all;
    }
}
