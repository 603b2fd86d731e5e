using Microsoft.AspNetCore.Components;
using Microsoft.AspNetCore.Components.Forms;
using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Features.Import;
using OperatorMonitor.Web.Parts;

namespace OperatorMonitor.Web.Shifts;

/// <summary>Uploads a log, tries it without storing anything each time an option changes, and imports it.</summary>
public sealed partial class ImportForm : IDisposable
{
    private readonly Job job = new();

    /// <summary>An option that few files need is offered once this file has needed it.</summary>
    private readonly HashSet<string> neededOptions = [];

    private ImportOptions options = new();

    /// <summary>Null before a file is chosen, and again once it is imported.</summary>
    private Upload? upload;

    private IReadOnlyList<string> columns = [];
    private ImportResult? result;

    public void Dispose() => CancelAndDiscard();

    private string? AriaInvalid(string path) => job.Problems.Any(problem => problem.Path == path) ? "true" : null;

    private ColumnMapping[] ColumnMappings() =>
        [
            new("operatorColumn", "Operator column", options.OperatorColumn, value => options.OperatorColumn = value),
            new("dateColumn", "Date column, if apart", options.DateColumn, value => options.DateColumn = value),
            new("timeColumn", "Time column", options.TimeColumn, value => options.TimeColumn = value),
            new("krColumn", "K_R column", options.KrColumn, value => options.KrColumn = value),
        ];

    /// <summary>A column goes by its title, or by its number if the title could be taken for another's.</summary>
    private string ColumnKey(int index, string title)
    {
        var isUnique = title.Length > 0 && columns.Count(other => other == title) == 1;
        return isUnique && !char.IsDigit(title[0]) ? title : $"{index + 1}";
    }

    private Task ChooseColumnAsync(ColumnMapping mapping, ChangeEventArgs change)
    {
        var chosen = change.Value as string;
        mapping.Set(string.IsNullOrEmpty(chosen) ? null : chosen);
        return CheckAsync();
    }

    private async Task ReceiveAsync(InputFileChangeEventArgs chosen)
    {
        CancelAndDiscard();
        options = new ImportOptions();
        result = null;
        columns = [];
        neededOptions.Clear();

        await job.RunAsync("Uploading", UploadAsync);
        await CheckAsync();

        async Task UploadAsync(IProgress<JobProgress> progress, CancellationToken cancellation)
        {
            await using var content = chosen.File.OpenReadStream(long.MaxValue, cancellation);
            upload = await Imports.ReceiveAsync(Actor, content, chosen.File.Size, progress, cancellation);
        }
    }

    private async Task CheckAsync()
    {
        if (upload is not { } file)
        {
            return;
        }

        result = null;
        await job.RunAsync("Checking", DryRunAsync);
        neededOptions.UnionWith(job.Problems.Select(problem => problem.Path));

        async Task DryRunAsync(IProgress<JobProgress> progress, CancellationToken cancellation)
        {
            var trial = options with { DryRun = true };
            columns = await Task.Run(() => file.Columns(trial), cancellation);
            result = await file.ImportAsync(trial, progress, cancellation);
        }
    }

    private Task ImportAsync() =>
        job.RunAsync(
            "Importing",
            StoreAsync,
            cancelled: "Cancelled. What was stored stays; import the file again to add the rest and compute its alarms."
        );

    private async Task StoreAsync(IProgress<JobProgress> progress, CancellationToken cancellation)
    {
        // The import gets a copy of the options, since the form's fields write into them.
        result = await upload!.ImportAsync(options with { }, progress, cancellation);
        DiscardUpload();
    }

    private void CancelAndDiscard()
    {
        job.Dispose();
        DiscardUpload();
    }

    private void DiscardUpload()
    {
        var discarded = upload;
        upload = null;
        discarded?.Dispose();
    }

    /// <param name="Path">The option's name, as a refusal gives it.</param>
    /// <param name="Column">Null if the import is to find it.</param>
    private sealed record ColumnMapping(string Path, string Label, string? Column, Action<string?> Set);
}
