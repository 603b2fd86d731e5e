using OperatorMonitor.Core.Data;
using OperatorMonitor.Server.Storage;

namespace OperatorMonitor.Core.Tests.Support;

/// <summary>A migrated SQLite file, made once, since most tests are not about migrating.</summary>
internal static class EmptySite
{
    private static readonly Lazy<Task<byte[]>> Bytes = new(async () =>
    {
        var folder = new DataFolder(Directory.CreateTempSubdirectory("opmon-test-").FullName);
        (await DatabaseFactory.OpenAsync(folder)).Dispose();
        var bytes = await File.ReadAllBytesAsync(folder.DatabaseFile);
        Directory.Delete(folder.Path, recursive: true);
        return bytes;
    });

    public static async Task CopyToAsync(string file) => await File.WriteAllBytesAsync(file, await Bytes.Value);
}
