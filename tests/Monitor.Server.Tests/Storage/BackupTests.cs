using System.IO.Compression;
using Microsoft.Data.Sqlite;
using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Features.Access;
using OperatorMonitor.Server.Storage;

namespace OperatorMonitor.Server.Tests.Storage;

public class BackupTests : ServerTest
{
    internal override bool IsOnDisk => true;

    public static TheoryData<string> Fixtures =>
        [
            .. Directory
                .GetFiles(Path.Combine(AppContext.BaseDirectory, "Storage", "Fixtures"))
                .Select(path => Path.GetFileName(path)),
        ];

    private string Zip => Path.Combine(Folder.Path, "site.zip");

    [Fact]
    [Trait(Suite.Name, Suite.Full)]
    public async Task A_backup_taken_under_load_restores_all_that_was_acknowledged_before_it_with_its_secrets()
    {
        await Api.PutAsync("channels/hook", $$"""{"type":"webhook","url":"http://127.0.0.1:{{Ports.Free()}}/"}""");
        await Agent.SendAsync("tired", 0.63);
        var (acknowledged, before) = (0, 0);
        var backup = Task.Run(async () =>
        {
            await Patience.UntilAsync(() => (before = Volatile.Read(ref acknowledged)) >= 20);
            return await Child.OpmonAsync("backup", Zip, "--data", Folder.Path);
        });
        for (; !backup.IsCompleted && acknowledged < 9000; Interlocked.Increment(ref acknowledged))
        {
            await Agent.SendAsync("a", Reading(acknowledged / 100_000.0, acknowledged - 10_000));
        }

        Assert.Equal(new Finished(0, "", ""), await backup);
        Assert.Contains(
            "Another opmon server",
            (await Assert.ThrowsAsync<RefusedException>(() => Backup.RestoreAsync(Zip, Folder, replace: true))).Message
        );
        await Agent.SendAsync("later", 0.1);

        await RestartAsync(whileDown: async () =>
        {
            var refusal = await Assert.ThrowsAsync<RefusedException>(() =>
                Backup.RestoreAsync(Zip, Folder, replace: false)
            );
            Assert.Contains("--replace", refusal.Message);
            Folder.Keys.Delete(recursive: true);
            Assert.Contains(
                "replaced-",
                (await Child.OpmonAsync("restore", Zip, "--replace", "--data", Folder.Path)).WithStatus(0).Error
            );
        });
        var krs = await Api.KrsAsync("a");
        Assert.InRange(krs.Count, before, acknowledged);
        Assert.Equal(Enumerable.Range(0, krs.Count).Select(number => number / 100_000.0), krs);
        Assert.True(File.Exists($"{Folder.DatabaseFile}-wal"));
        Assert.Equal("critical", await Api.OperatorStatusAsync("tired"));
        await Api.RefusedAsync(404, "GET", "operators/later");
        await Api.PutAsync("channels/hook", """{"type":"webhook"}""");
    }

    [Fact]
    public async Task A_damaged_backup_changes_nothing()
    {
        await Agent.SendAsync("a", 0.2);
        await Backup.WriteAsync(Folder, Zip);
        var whole = await File.ReadAllBytesAsync(Zip);

        // From here on the site differs from its backup, so a restore would show.
        await Agent.SendAsync("a", 0.3);
        await RestartAsync(whileDown: async () =>
        {
            foreach (
                var damaged in (byte[][])
                    [
                        [],
                        whole[..^500],
                        [.. whole[..2000], .. new byte[500], .. whole[2500..]],
                    ]
            )
            {
                await File.WriteAllBytesAsync(Zip, damaged);
                await Assert.ThrowsAsync<Engine.Validation.InvalidInputException>(() =>
                    Backup.RestoreAsync(Zip, Folder, replace: true)
                );
            }
        });
        Assert.Equal([0.2, 0.3], await Api.KrsAsync("a"));
    }

    [Theory]
    [MemberData(nameof(Fixtures))]
    public async Task A_stored_format_opens_whole_also_after_a_killed_upgrade_which_is_backed_up_first(string name)
    {
        await RestartAsync(whileDown: async () =>
        {
            Array.ForEach(Directory.GetFiles(Folder.Path, "opmon.db*"), File.Delete);
            await ZipFile.ExtractToDirectoryAsync(
                Path.Combine(AppContext.BaseDirectory, "Storage", "Fixtures", name),
                Folder.Path
            );
            Sql("INSERT INTO __EFMigrationsLock VALUES (1, '2026-01-01')").Dispose();
            var (old, migrations) = (
                Cells(Folder.DatabaseFile),
                Cells(Folder.DatabaseFile).Count(cell => cell.Contains("MigrationId"))
            );

            using var database = await DatabaseFactory.OpenAsync(Folder);
            var now = Cells(Folder.DatabaseFile);
            Assert.InRange(old.Count, 300, 100_000);

            // The upgrade fills in what 0.1.0 did not store. Every other cell stays as it is.
            static bool IsUndated(string cell) => cell.EndsWith(".PresentSince = ", StringComparison.Ordinal);
            Assert.Empty(old.Where(cell => !IsUndated(cell)).Except(now));
            Assert.DoesNotContain(now, cell =>
                IsUndated(cell) || cell.EndsWith(".PresentSince = 0", StringComparison.Ordinal)
            );
            if (now.Count(cell => cell.Contains("MigrationId")) > migrations)
            {
                Assert.Equal(old, Cells(Assert.Single(Directory.GetFiles(Folder.Backups))));
            }

            var credentials = new CredentialStore(database, Clock);
            Clock.SetUtcNow(new DateTime(2027, 1, 1, 0, 0, 0, DateTimeKind.Utc));
            Token = await credentials.CreateTokenAsync("reader", Role.Admin);
            Password = await credentials.CreateAgentAsync(TestAgent.Name, OperatorPattern.Parse("*"));
        });

        Assert.Equal([0.2, 0.63], await Api.KrsAsync("anna"));
        Assert.Equal("Anna Berg North", (await Api.GetAsync("operators/anna")).Pick("name", "crew"));
        Assert.Equal("admin", (await Api.GetAsync("alarms/1")).Text("acknowledgedBy"));
        Assert.Equal("Sam", Assert.Single(await Host.Get<UserService>().ListAsync(new Actor("test", Role.Admin))).Name);
        Assert.Contains(
            "Quiet night.",
            (await Api.GetAsync("report?from=2026-12-19T00:00Z&to=2026-12-22T00:00Z")).ToJsonString()
        );
        await Api.PutAsync("channels/hook", """{"type":"webhook"}""");
    }

    /// <summary>Every cell of every table, with its place.</summary>
    private static List<string> Cells(string file)
    {
        using var connection = new SqliteConnection($"Data Source={file};Pooling=false");
        connection.Open();
        IEnumerable<System.Data.IDataRecord> Rows(string sql) =>
            new SqliteCommand(sql, connection).ExecuteReader().Cast<System.Data.IDataRecord>();
        return
        [
            .. from table in Rows(
                    "SELECT name FROM sqlite_schema WHERE type = 'table' AND name <> '__EFMigrationsLock' ORDER BY name"
                )
                .Select(row => row.GetString(0))
                .ToList()
            from row in Rows($"SELECT * FROM {table} ORDER BY rowid").Index()
            from column in Enumerable.Range(0, row.Item.FieldCount)
            select Invariant(
                $"{table}[{row.Index}].{row.Item.GetName(column)} = {(row.Item[column] is byte[] blob ? Convert.ToHexString(blob) : row.Item[column])}"
            ),
        ];
    }
}
