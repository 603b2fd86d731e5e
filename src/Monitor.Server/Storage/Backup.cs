using System.IO.Compression;
using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Data;
using OperatorMonitor.Engine.Validation;
using OperatorMonitor.Server.Storage.Sqlite;

namespace OperatorMonitor.Server.Storage;

/// <summary>A site in one zip file: the database as of one moment, the keys to its secrets, and its settings.</summary>
internal static class Backup
{
    /// <summary>Safe beside a running server. The file gets its name only when it is whole.</summary>
    /// <param name="postgres">The address, if the site is there. The file is the same for both databases.</param>
    public static async Task WriteAsync(DataFolder folder, string path, string? postgres = null)
    {
        if (postgres is null && !File.Exists(folder.DatabaseFile))
        {
            throw new RefusedException(
                Refusal.NotFound,
                $"There is no database in {folder.Path}. Name the data folder with --data."
            );
        }

        if (Path.Exists(path))
        {
            throw new RefusedException(Refusal.Conflict, $"{path} exists already. Choose another name.");
        }

        var (staging, partial) = (folder.NewStaging(), $"{path}.partial");
        try
        {
            if (postgres is null)
            {
                await SqliteDatabase.CopyAsync(folder, staging.DatabaseFile);
            }
            else
            {
                using Database from = await DatabaseFactory.OpenAsync(folder, postgres),
                    to = await DatabaseFactory.OpenAsync(staging);
                SiteCopy.Run(from, to, staging);
            }

            await using (var file = DataFolder.CreatePrivateFile(partial))
            {
                await using (var zip = new ZipArchive(file, ZipArchiveMode.Create, leaveOpen: true))
                {
                    await zip.CreateEntryFromFileAsync(
                        staging.DatabaseFile,
                        Path.GetFileName(staging.DatabaseFile),
                        CompressionLevel.Fastest
                    );
                    var small = postgres is null ? folder : staging;
                    foreach (var other in SmallFiles(small))
                    {
                        await zip.CreateEntryFromFileAsync(
                            other,
                            Path.GetRelativePath(small.Path, other).Replace('\\', '/')
                        );
                    }
                }

                file.Flush(flushToDisk: true);
            }

            File.Move(partial, path);
        }
        finally
        {
            Directory.Delete(staging.Path, recursive: true);
            if (File.Exists(partial))
            {
                File.Delete(partial);
            }
        }
    }

    /// <summary>Nothing is touched until the backup has been checked. Gives the folder that holds what was replaced, if anything was.</summary>
    public static async Task<string?> RestoreAsync(
        string path,
        DataFolder folder,
        bool replace,
        string? postgres = null
    )
    {
        using var claim = folder.ClaimForServer();
        var occupied = postgres is null && File.Exists(folder.DatabaseFile);
        if (occupied && !replace)
        {
            throw new RefusedException(
                Refusal.Conflict,
                $"{folder.Path} holds a database. Give --replace to set it aside, or name another folder with --data."
            );
        }

        var staging = folder.NewStaging();
        try
        {
            await ZipFile.ExtractToDirectoryAsync(path, staging.Path);
            if (!File.Exists(staging.DatabaseFile) || !await SqliteDatabase.IsSoundAsync(staging))
            {
                throw new InvalidDataException();
            }

            using (var restored = await DatabaseFactory.OpenAsync(staging))
            {
                if (postgres is not null)
                {
                    using var target = await DatabaseFactory.OpenAsync(folder, postgres);
                    SiteCopy.Run(restored, target, staging);
                    return null;
                }
            }

            // A log that was left behind would be played into the restored database.
            var aside = Path.Combine(folder.Backups, Invariant($"replaced-{DateTime.UtcNow:yyyyMMdd-HHmmss-fff}"));
            foreach (var old in Directory.GetFiles(folder.Path, "opmon.db*"))
            {
                File.Move(old, Path.Combine(Directory.CreateDirectory(aside).FullName, Path.GetFileName(old)));
            }

            // Keys are added to those that are there, and this machine's own settings stay.
            folder.Keys.Create();
            foreach (
                var file in SmallFiles(staging)
                    .Concat(Directory.GetFiles(staging.Path, "opmon.db*").OrderDescending(StringComparer.Ordinal))
            )
            {
                if (
                    Path.Combine(folder.Path, Path.GetRelativePath(staging.Path, file)) is var target
                    && !File.Exists(target)
                )
                {
                    File.Move(file, target);
                }
            }

            return occupied ? aside : null;
        }
        catch (InvalidDataException)
        {
            throw new InvalidInputException(
                "",
                $"{path} is damaged, or was not written by `opmon backup`. Nothing has been changed."
            );
        }
        finally
        {
            Directory.Delete(staging.Path, recursive: true);
        }
    }

    private static IEnumerable<string> SmallFiles(DataFolder folder) =>
        (folder.Keys.Exists ? Directory.GetFiles(folder.Keys.FullName, "*.xml") : [])
            .Append(folder.SettingsFile)
            .Where(File.Exists);
}
