using System.Text;
using Microsoft.EntityFrameworkCore;
using OperatorMonitor.Core.Monitoring.Writing;

namespace OperatorMonitor.Server.Tests.Storage;

public class SqliteTests : ServerTest
{
    internal override bool IsOnDisk => true;

    [Fact]
    public async Task The_writer_uses_wal_with_full_sync() =>
        Assert.Equal(
            ("wal", 2),
            await Host.Get<WriterLoop>()
                .RunAsync(batch =>
                    (
                        batch.Db.Database.SqlQueryRaw<string>("PRAGMA journal_mode").AsEnumerable().Single(),
                        batch.Db.Database.SqlQueryRaw<int>("PRAGMA synchronous").AsEnumerable().Single()
                    )
                )
        );

    [Fact]
    [Trait(Suite.Name, Suite.Full)]
    public async Task Secrets_are_not_on_disk()
    {
        var stored = Encoding.Latin1.GetString(await StoredBytesAsync());
        Assert.Contains("Created the token 'admin'", stored, StringComparison.Ordinal);
        Assert.DoesNotContain(Password, stored, StringComparison.Ordinal);
        Assert.DoesNotContain(Api.Token!, stored, StringComparison.Ordinal);
    }
}
