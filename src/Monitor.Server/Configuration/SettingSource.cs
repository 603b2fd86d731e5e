using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Data;
using OperatorMonitor.Engine.Validation;
using static System.Text.Json.JsonNamingPolicy;

namespace OperatorMonitor.Server.Configuration;

/// <summary>Each setting comes from opmon.json, then an OPMON_ variable, then a flag: the last one wins.</summary>
internal sealed class SettingSource(
    string folder,
    Dictionary<string, string> file,
    IReadOnlyDictionary<string, string?> flags,
    Func<string, string?> environment
)
{
    public static readonly string[] Keys =
    [
        "urls",
        "mqtt",
        "timezone",
        "publicUrl",
        "certificate",
        "certificateKey",
        "certificatePassword",
        "logFormat",
        "oidcAuthority",
        "oidcClientId",
        "oidcClientSecret",
        "oidcRoleClaim",
        "oidcRoles",
        "database",
        "broker",
        "brokerUser",
        "brokerPassword",
        "brokerCa",
        "brokerClientId",
        "brokerVersion",
        "topic",
        "krField",
        "tsField",
        "publishState",
    ];

    public string? this[string key] =>
        new[]
        {
            flags.GetValueOrDefault(KebabCaseLower.ConvertName(key)),
            environment($"OPMON_{SnakeCaseUpper.ConvertName(key)}"),
            file.GetValueOrDefault(key),
        }
            .FirstOrDefault(value => !string.IsNullOrWhiteSpace(value))
            ?.Trim();

    public static async Task<SettingSource> LoadAsync(
        string folder,
        IReadOnlyDictionary<string, string?> flags,
        Func<string, string?> environment
    ) => new(folder, await ReadFileAsync(Path.Combine(folder, DataFolder.SettingsName)), flags, environment);

    /// <summary>A path in the file counts from the data folder.</summary>
    public string? PathOf(string key) =>
        this[key] is { } path
            ? Path.GetFullPath(path, path == file.GetValueOrDefault(key) ? folder : Environment.CurrentDirectory)
            : null;

    private static async Task<Dictionary<string, string>> ReadFileAsync(string path)
    {
        if (!File.Exists(path))
        {
            return [];
        }

        try
        {
            await using var file = File.OpenRead(path);
            return await ApiJson.ReadTextAsync(file) is var text && string.IsNullOrWhiteSpace(text)
                ? []
                : JsonInput.Read(text, maxDepth: 8, Read, _ => []);
        }
        catch (InvalidInputException error)
        {
            throw new InvalidInputException([
                .. error.Problems.Select(problem => new Problem(path, problem.ToString())),
            ]);
        }

        static Dictionary<string, string> Read(JsonInput root)
        {
            root.Object(Keys);
            return Keys.ToDictionary(key => key, key => root[key].Setting());
        }
    }
}
