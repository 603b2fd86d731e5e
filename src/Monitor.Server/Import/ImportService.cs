using OperatorMonitor.Server.Catalog;

namespace OperatorMonitor.Server.Import;

/// <summary>Imports for the console and the API. An upload waits in the data folder, which only its owner can read.</summary>
internal sealed class ImportService : IImports, IDisposable
{
    private readonly SemaphoreSlim oneAtATime = new(1);
    private readonly DirectoryInfo uploads;
    private readonly Importer importer;
    private readonly WriterLoop writer;
    private readonly TimeProvider clock;

    public ImportService(DataFolder folder, Database database, RevisionCache revisions, ISite site, WriterLoop writer, TimeProvider clock) =>
        (uploads, importer, this.writer, this.clock) = (folder.Uploads, new Importer(database, revisions, () => site.Calendar, clock), writer, clock);

    public async Task<IUpload> ReceiveAsync(Actor actor, Stream content, long? length, IProgress<JobProgress>? progress, CancellationToken cancellation)
    {
        actor.Require(Role.Admin);
        RequireSize(length ?? 0);
        uploads.Create();
        var upload = new Upload(this, actor, Path.Combine(uploads.FullName, Guid.NewGuid().ToString("N")));
        try
        {
            await using var file = File.Create(upload.Path);
            var block = new byte[128 * 1024];
            while (await content.ReadAsync(block, cancellation) is > 0 and var count)
            {
                RequireSize(file.Position + count);
                await file.WriteAsync(block.AsMemory(0, count), cancellation);
                progress?.Report(new JobProgress("Uploading", file.Position / (double)(length ?? IImports.MaxBytes)));
            }

            return upload;
        }
        catch (Exception error)
        {
            upload.Dispose();
            if (error is IOException and not BadHttpRequestException)
                throw new RefusedException(Refusal.Unavailable, "The upload could not be saved. Check the connection and the free space in the data folder.");
            throw;
        }
    }

    public void Dispose() => oneAtATime.Dispose();

    private static void RequireSize(long bytes)
    {
        if (bytes > IImports.MaxBytes)
            throw new InvalidInputException("", "The file is larger than the limit of 2 GiB. Split it.");
    }

    private sealed class Upload(ImportService service, Actor actor, string path) : IUpload
    {
        public string Path => path;

        public IReadOnlyList<string> Columns(ImportOptions options)
        {
            using var log = new LogReader(path, options, service.clock.Now());
            return log.Columns();
        }

        public IReadOnlyList<Operation> AsOperations(ImportOptions options)
        {
            using var file = new LogFile(path, options, OperationTable.HasHeading);
            return OperationTable.Read(file);
        }

        public async Task<ActivityModel> AsModelAsync()
        {
            await using var file = File.OpenRead(path);
            return ModelJson.Read(await Api.ApiJson.ReadTextAsync(file), defaultId: "model");
        }

        public async Task<ImportResult> ImportAsync(ImportOptions options, IProgress<JobProgress>? progress, CancellationToken cancellation)
        {
            await service.oneAtATime.WaitAsync(cancellation);
            try
            {
                var result = await Task.Factory.StartNew(() => service.importer.Run(path, options, progress, cancellation), cancellation, TaskCreationOptions.LongRunning, TaskScheduler.Default);

                // The next commit takes in the operators that the import registered.
                await service.writer.RunAsync(batch => batch.Audit(actor, options.DryRun == true ? "Previewed a log" : "Imported a log"));
                return result;
            }
            finally
            {
                service.oneAtATime.Release();
            }
        }

        public void Dispose() => File.Delete(path);
    }
}
