using Microsoft.AspNetCore.WebUtilities;
using Microsoft.Extensions.Primitives;
using Npgsql;
using OperatorMonitor.Engine.Validation;

namespace OperatorMonitor.Server.Storage.Postgres;

/// <summary>Reads a database's address as psql takes it. No message quotes it, as it may hold a password.</summary>
internal static class PostgresAddress
{
    public static NpgsqlConnectionStringBuilder Parse(string url)
    {
        if (!Uri.TryCreate(url, UriKind.Absolute, out var uri) || !NamesDatabase(uri))
        {
            throw new InvalidInputException(
                "database",
                $"Write it like {PostgresDatabase.Example}. In a password, write @ : / ? # and % as %40 %3A %2F %3F %23 and %25."
            );
        }

        var userAndPassword = Array.ConvertAll(uri.UserInfo.Split(':', 2), Uri.UnescapeDataString);
        var user = userAndPassword[0];
        var address = new NpgsqlConnectionStringBuilder
        {
            Host = uri.IdnHost,
            Port = uri.Port > 0 ? uri.Port : NpgsqlConnection.DefaultPort,
            Database = Uri.UnescapeDataString(uri.AbsolutePath[1..]),
            Username = user.Length > 0 ? user : null,
            Password = userAndPassword.ElementAtOrDefault(1),
            ApplicationName = "opmon",
            MaxPoolSize = 30,
            Timeout = 5,

            // The planner overrates the queries for readings, and would compile each for longer than it runs.
            Options = "-c jit=off",
            GssEncryptionMode = GssEncryptionMode.Disable,
        };
        foreach (var (name, value) in QueryHelpers.ParseQuery(uri.Query))
        {
            ApplyParameter(address, name, value);
        }

        return address;
    }

    private static bool NamesDatabase(Uri uri) =>
        uri is { Scheme: "postgres" or "postgresql", Host.Length: > 0, AbsolutePath.Length: > 1, Fragment: "" };

    private static void ApplyParameter(NpgsqlConnectionStringBuilder address, string name, StringValues value)
    {
        switch (name)
        {
            case "sslmode" when TryParseSslMode(value.ToString(), out var mode):
                address.SslMode = mode;
                break;
            case "sslrootcert":
                address.RootCertificate = value;
                break;
            default:
                throw new InvalidInputException(
                    "database",
                    $"Cannot use the parameter '{Excerpt.Of(name)}'. There are sslmode (disable, prefer, require, verify-ca or verify-full) and sslrootcert."
                );
        }
    }

    /// <summary>What psql calls verify-full, Npgsql calls VerifyFull.</summary>
    private static bool TryParseSslMode(string text, out SslMode mode)
    {
        var withoutHyphens = text.Replace("-", "", StringComparison.Ordinal);
        return Enum.TryParse(withoutHyphens, ignoreCase: true, out mode);
    }
}
