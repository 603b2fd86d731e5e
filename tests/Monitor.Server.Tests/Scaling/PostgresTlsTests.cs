using Npgsql;
using OperatorMonitor.Engine.Validation;
using OperatorMonitor.Server.Storage.Postgres;

namespace OperatorMonitor.Server.Tests.Scaling;

/// <summary>Over real TLS, each address lets us in exactly where it lets psql in.</summary>
[Trait(Suite.Name, Suite.Full)]
public class PostgresTlsTests
{
    [Fact]
    public async Task A_wrong_authority_is_refused_wherever_psql_refuses_it()
    {
        using var postgres = await Postgres.StartNewAsync();
        var right = await postgres.UseTlsAsync();
        var home = Directory.CreateTempSubdirectory("opmon-test-");
        var usualFolder = home.CreateSubdirectory(".postgresql").FullName;
        TestCertificate.WriteTo(usualFolder);
        var wrong = Path.Combine(usualFolder, "root.crt");
        File.Move(Path.Combine(usualFolder, "cert.pem"), wrong);

        (string Query, string Variables, bool Connects)[] cases =
        [
            ("sslmode=require", "", true),
            ($"sslmode=require&sslrootcert={right}", "", true),
            ($"sslmode=require&sslrootcert={wrong}", "", false),
            ("sslmode=require", $"PGSSLROOTCERT={wrong}", false),
            ("sslmode=require", $"HOME={home.FullName}", false),
            ($"sslrootcert={right}", "PGSSLMODE=verify-ca", true),
            ($"sslrootcert={wrong}", "PGSSLMODE=verify-ca", false),
            ($"sslmode=disable&sslrootcert={wrong}", "PGSSLMODE=verify-ca", true),
        ];
        foreach (var (query, variables, connects) in cases)
        {
            var url = $"{postgres.UrlOf("migrated")}?{query}";
            var environment = new Dictionary<string, string> { ["HOME"] = usualFolder };
            if (variables.Split('=') is [var name, var value])
            {
                environment[name] = value;
            }

            var psql = await Child.RunAsync("psql", [url, "-c", "SELECT 1"], environment);
            var address = PostgresAddress.Parse(url, environment.GetValueOrDefault);
            address.Pooling = false;
            await using var connection = new NpgsqlConnection(address.ConnectionString);
            var refusal = await Record.ExceptionAsync(connection.OpenAsync);
            Assert.Equal((query, variables, connects, connects), (query, variables, psql.Status == 0, refusal is null));
        }

        Assert.Throws<InvalidInputException>(() => PostgresAddress.Parse(postgres.UrlOf("migrated"), _ => "verify"));
        home.Delete(recursive: true);
    }
}
