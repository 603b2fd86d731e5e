using OperatorMonitor.Core.Data;

namespace OperatorMonitor.Server.Tests.Simulation;

/// <summary>A data folder that is deleted afterwards. It is in memory where it can be, as every commit syncs.</summary>
internal sealed class ScratchFolder : IDisposable
{
    private static readonly string Parent = Directory.Exists("/dev/shm") ? "/dev/shm" : Path.GetTempPath();

    public ScratchFolder()
    {
        Data = new DataFolder(Path.Combine(Parent, $"opmon-day-{Guid.NewGuid():N}"));
        Directory.CreateDirectory(Data.Path);
    }

    public DataFolder Data { get; }

    public void Dispose() => Directory.Delete(Data.Path, recursive: true);
}
