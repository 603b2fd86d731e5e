using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Data;
using OperatorMonitor.Core.Monitoring;
using OperatorMonitor.Core.Site;

namespace OperatorMonitor.Core.Features.Import;

/// <summary>
/// Imports for the console and the API. An upload waits in the data folder, which only its owner can read.
/// </summary>
internal sealed class ImportService(
    DataFolder folder,
    Database database,
    RevisionCache revisions,
    SiteInfo site,
    WriterLoop writer,
    TimeProvider clock
) : IDisposable
{
    private const int BlockBytes = 128 * 1024;

    private readonly SemaphoreSlim oneAtATime = new(1);
    private readonly DirectoryInfo uploads = folder.Uploads;
    private readonly Importer importer = new(database, revisions, () => site.Calendar, clock);

    /// <param name="length">Null if the sender has not said how much is coming.</param>
    public async Task<Upload> ReceiveAsync(
        Actor actor,
        Stream content,
        long? length,
        IProgress<JobProgress>? progress,
        CancellationToken cancellation
    )
    {
        actor.Require(Role.Admin);
        LogFile.RequireSize(length ?? 0);
        uploads.Create();
        var path = Path.Combine(uploads.FullName, Guid.NewGuid().ToString("N"));
        var upload = new Upload(this, actor, path, clock);
        try
        {
            await SaveAsync(content, path, expectedBytes: length ?? LogFile.MaxBytes, progress, cancellation);
            return upload;
        }
        catch (Exception error)
        {
            upload.Dispose();
            if (error is IOException)
            {
                throw new RefusedException(
                    Refusal.Unavailable,
                    "The upload could not be saved. Check the connection and the free space in the data folder.",
                    error
                );
            }

            throw;
        }
    }

    public async Task<ImportResult> ImportAsync(
        Actor actor,
        string path,
        ImportOptions options,
        IProgress<JobProgress>? progress,
        CancellationToken cancellation
    )
    {
        await oneAtATime.WaitAsync(cancellation);
        try
        {
            var result = await Task.Factory.StartNew(
                () => importer.Run(path, options, progress, cancellation),
                cancellation,
                TaskCreationOptions.LongRunning,
                TaskScheduler.Default
            );

            // The next commit takes in the operators that the import registered.
            await writer.RunAsync(batch =>
                batch.Audit(actor, options.DryRun == true ? "Previewed a log" : "Imported a log")
            );
            return result;
        }
        finally
        {
            oneAtATime.Release();
        }
    }

    public void Dispose() => oneAtATime.Dispose();

    private static async Task SaveAsync(
        Stream content,
        string path,
        long expectedBytes,
        IProgress<JobProgress>? progress,
        CancellationToken cancellation
    )
    {
        await using var file = File.Create(path);
        var block = new byte[BlockBytes];
        var count = await content.ReadAsync(block, cancellation);
        while (count > 0)
        {
            LogFile.RequireSize(file.Position + count);
            await file.WriteAsync(block.AsMemory(0, count), cancellation);
            progress?.Report(new JobProgress("Uploading", file.Position / (double)expectedBytes));
            count = await content.ReadAsync(block, cancellation);
        }
    }
}
