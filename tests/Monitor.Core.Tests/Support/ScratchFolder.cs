using OperatorMonitor.Core.Data;

namespace OperatorMonitor.Core.Tests.Support;

/// <summary>A data folder that is deleted afterwards. It is in memory where it can be, as every commit syncs.</summary>
internal sealed class ScratchFolder : IDisposable
{
    private static readonly string InMemory = Directory.Exists("/dev/shm") ? "/dev/shm" : Path.GetTempPath();

    public DataFolder Data { get; } = Create(isOnDisk: false);

    /// <summary>The caller deletes it.</summary>
    public static DataFolder Create(bool isOnDisk)
    {
        var path = Path.Combine(isOnDisk ? Path.GetTempPath() : InMemory, $"opmon-test-{Guid.NewGuid():N}");
        return new DataFolder(Directory.CreateDirectory(path).FullName);
    }

    public void Dispose() => Directory.Delete(Data.Path, recursive: true);
}
