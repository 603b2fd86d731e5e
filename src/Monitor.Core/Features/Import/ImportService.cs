using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Data;
using OperatorMonitor.Core.Monitoring;
using OperatorMonitor.Core.Site;
using OperatorMonitor.Engine.Validation;

namespace OperatorMonitor.Core.Features.Import;

/// <summary>Imports for the console and the API. An upload waits in the data folder, which only its owner can read.</summary>
internal sealed class ImportService : IDisposable
{
    private readonly SemaphoreSlim oneAtATime = new(1);
    private readonly DirectoryInfo uploads;
    private readonly Importer importer;
    private readonly WriterLoop writer;
    private readonly TimeProvider clock;

    public ImportService(
        DataFolder folder,
        Database database,
        RevisionCache revisions,
        SiteInfo site,
        WriterLoop writer,
        TimeProvider clock
    ) =>
        (uploads, importer, this.writer, this.clock) = (
            folder.Uploads,
            new Importer(database, revisions, () => site.Calendar, clock),
            writer,
            clock
        );

    public async Task<Upload> ReceiveAsync(
        Actor actor,
        Stream content,
        long? length,
        IProgress<JobProgress>? progress,
        CancellationToken cancellation
    )
    {
        actor.Require(Role.Admin);
        RequireSize(length ?? 0);
        uploads.Create();
        var upload = new Upload(this, actor, Path.Combine(uploads.FullName, Guid.NewGuid().ToString("N")), clock);
        try
        {
            await using var file = File.Create(upload.Path);
            var block = new byte[128 * 1024];
            while (await content.ReadAsync(block, cancellation) is > 0 and var count)
            {
                RequireSize(file.Position + count);
                await file.WriteAsync(block.AsMemory(0, count), cancellation);
                progress?.Report(new JobProgress("Uploading", file.Position / (double)(length ?? LogFile.MaxBytes)));
            }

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

    private static void RequireSize(long bytes)
    {
        if (bytes > LogFile.MaxBytes)
        {
            throw new InvalidInputException("", "The file is larger than the limit of 2 GiB. Split it.");
        }
    }
}
