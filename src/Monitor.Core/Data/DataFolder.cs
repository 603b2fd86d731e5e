using OperatorMonitor.Core.Common;

namespace OperatorMonitor.Core.Data;

/// <summary>Where a site's data lives.</summary>
internal sealed class DataFolder
{
    public const string SettingsName = "opmon.json";
    private const UnixFileMode OwnerAlone = UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute;

    public DataFolder(string path)
    {
        Path = System.IO.Path.GetFullPath(path);
        try
        {
            if (OperatingSystem.IsWindows())
            {
                Directory.CreateDirectory(Path);
            }
            else
            {
                Directory.CreateDirectory(Path, OwnerAlone);
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new RefusedException(
                Refusal.Unavailable,
                $"Cannot use {Path} as the data folder: {error.Message} Name another with --data."
            );
        }
    }

    public static string DefaultPath =>
        System.IO.Path.Combine(
            Environment.GetFolderPath(
                Environment.SpecialFolder.LocalApplicationData,
                Environment.SpecialFolderOption.DoNotVerify
            ),
            "opmon"
        );

    public string Path { get; }

    public string DatabaseFile => File("opmon.db");

    public string SettingsFile => File(SettingsName);

    public DirectoryInfo Keys => new(File("keys"));

    public DirectoryInfo Uploads => new(File("uploads"));

    public string Backups => File("backups");

    public static FileStream CreatePrivateFile(string path) =>
        OperatingSystem.IsWindows()
            ? System.IO.File.Create(path)
            : new FileStream(
                path,
                new FileStreamOptions
                {
                    Mode = FileMode.Create,
                    Access = FileAccess.ReadWrite,
                    UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite,
                }
            );

    /// <summary>A scratch folder on the same disk, and as private.</summary>
    public DataFolder NewStaging() => new(File($"staging-{Guid.NewGuid():N}"));

    /// <summary>For a folder that someone else made. One that is shared on purpose, like /tmp, is left alone.</summary>
    public void KeepToOwner()
    {
        try
        {
            if (
                !OperatingSystem.IsWindows()
                && System.IO.File.GetUnixFileMode(Path) is var mode
                && mode != OwnerAlone
                && !mode.HasFlag(UnixFileMode.StickyBit)
            )
            {
                System.IO.File.SetUnixFileMode(Path, OwnerAlone);
            }
        }
        catch (UnauthorizedAccessException)
        {
            Console.Error.WriteLine($"Warning: others can read {Path}. Make the server's user its owner.");
        }
    }

    /// <summary>Deletes what a killed server left of people's logs.</summary>
    public void ClearUploads()
    {
        if (Uploads.Exists)
        {
            Uploads.Delete(recursive: true);
        }
    }

    /// <summary>Held for as long as a server runs. The operating system lets go of it when the process dies.</summary>
    public IDisposable ClaimForServer() =>
        TryLock("server.lock")
        ?? throw new RefusedException(
            Refusal.Conflict,
            $"Another opmon server is using {Path}. Stop it, or name another folder with --data."
        );

    public async Task<IDisposable> ClaimForMigrationAsync()
    {
        for (var attempt = 0; attempt < 1200; attempt++)
        {
            if (TryLock("migration.lock") is { } claim)
            {
                return claim;
            }

            await Task.Delay(50);
        }

        throw new RefusedException(
            Refusal.Conflict,
            $"Another opmon process is upgrading the database in {Path}. Try again when it has finished."
        );
    }

    private FileStream? TryLock(string name)
    {
        var path = File(name);
        try
        {
            return new FileStream(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
        }
        catch (IOException) when (System.IO.File.Exists(path))
        {
            return null;
        }
    }

    private string File(string name) => System.IO.Path.Combine(Path, name);
}
