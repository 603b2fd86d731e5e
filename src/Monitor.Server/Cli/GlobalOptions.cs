using System.CommandLine;
using OperatorMonitor.Core.Data;
using OperatorMonitor.Server.Configuration;
using OperatorMonitor.Server.Storage;
using OperatorMonitor.Server.Storage.Postgres;

namespace OperatorMonitor.Server.Cli;

/// <summary>The options that every command takes, which say where the site's data is.</summary>
internal static class GlobalOptions
{
    public static readonly Option<string?> Data = new("--data")
    {
        Description = "The data folder. Default: OPMON_DATA, or 'opmon' in your application-data folder.",
        HelpName = "DIR",
        Recursive = true,
    };

    public static readonly Option<string?> DatabaseUrl = new("--database")
    {
        Description =
            $"Use PostgreSQL, like {PostgresDatabase.Example}. Default: OPMON_DATABASE, or SQLite in the data folder.",
        HelpName = "URL",
        Recursive = true,
    };

    public static string DataPath(ParseResult parsed)
    {
        var fromFlag = parsed.GetValue(Data);
        if (!string.IsNullOrWhiteSpace(fromFlag))
        {
            return fromFlag;
        }

        var fromEnvironment = Environment.GetEnvironmentVariable("OPMON_DATA");
        return string.IsNullOrWhiteSpace(fromEnvironment) ? DataFolder.DefaultPath : fromEnvironment;
    }

    /// <summary>Creates the folder if it is not there.</summary>
    public static DataFolder OpenFolder(ParseResult parsed) => new(DataPath(parsed));

    /// <summary>The flags among these options that override a setting, for <see cref="SettingSource"/>.</summary>
    public static Dictionary<string, string?> SettingFlags(ParseResult parsed) =>
        new() { ["database"] = parsed.GetValue(DatabaseUrl) };

    /// <summary>Null stands for SQLite in the data folder. This reads opmon.json, and creates no folder.</summary>
    public static async Task<string?> ReadDatabaseUrlAsync(ParseResult parsed)
    {
        var folderPath = Path.GetFullPath(DataPath(parsed));
        var source = await SettingSource.LoadAsync(
            folderPath,
            SettingFlags(parsed),
            Environment.GetEnvironmentVariable
        );
        return source["database"];
    }

    public static async Task<Database> OpenDatabaseAsync(ParseResult parsed)
    {
        var folder = OpenFolder(parsed);
        var databaseUrl = await ReadDatabaseUrlAsync(parsed);
        return await DatabaseFactory.OpenAsync(folder, databaseUrl);
    }
}
