using System.Text;
using System.Text.Json;
using Microsoft.Extensions.Logging;
using OperatorMonitor.Core.Common;

namespace OperatorMonitor.Core.Features.Notifications;

/// <summary>
/// Keeps the channels that await an all-clear across a restart. It is a file because the store may be what has failed,
/// and it keeps one size so that it can be written on a full disk. No fault of the file is passed on.
/// </summary>
internal sealed class SystemAlarmFile(string path, ILogger log)
{
    /// <summary>Room for as many channels as a site can have, each with the longest id.</summary>
    private const int Size = 32 * 1024;

    private static readonly JsonSerializerOptions Json = new(JsonSerializerOptions.Web)
    {
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
    };

    private readonly Lock gate = new();

    /// <summary>Ends when all that was saved so far has been written, or has failed.</summary>
    public Task Writing { get; private set; } = Task.CompletedTask;

    /// <summary>Empty if the file is missing or damaged.</summary>
    public List<ToldChannel> Read()
    {
        if (!File.Exists(path))
        {
            return [];
        }

        try
        {
            using var file = File.OpenRead(path);
            var entries = JsonSerializer.Deserialize<List<ToldChannel?>>(file, Json) ?? [];
            return [.. entries.OfType<ToldChannel>()];
        }
        catch (Exception error) when (error is JsonException or IOException or UnauthorizedAccessException)
        {
            log.SystemAlarmFileUnreadable(path, error.Message);
            return [];
        }
    }

    /// <summary>Returns at once, as a disk that hangs must hold up no alarm.</summary>
    /// <param name="told">Asked when the turn to write has come, so that the last write holds the latest.</param>
    public void Save(Func<IEnumerable<ToldChannel>> told)
    {
        lock (gate)
        {
            Writing = Writing.ContinueWith(_ => Write(told()), TaskScheduler.Default);
        }
    }

    private void Write(IEnumerable<ToldChannel> told)
    {
        var json = JsonSerializer.Serialize(told, Json);
        var bytes = Encoding.UTF8.GetBytes(json.PadRight(Size));
        try
        {
            // Truncating or replacing the file would give up its room on the disk.
            using var file = new FileStream(path, FileMode.OpenOrCreate, FileAccess.Write, FileShare.Read);
            file.Write(bytes);
            file.SetLength(bytes.Length);
            file.Flush(flushToDisk: true);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            log.SystemAlarmFileUnwritable(path, error.Message);
        }
    }
}
