using OperatorMonitor.Engine.Readings;
using OperatorMonitor.Engine.Validation;

namespace OperatorMonitor.Server.Configuration;

/// <summary>
/// The topics and fields of devices that a site has already. The usual topics go on working beside them.
/// </summary>
/// <param name="Levels">Of a template such as <c>plant/+/{id}/fatigue</c>.</param>
internal sealed record DeviceMapping(string[] Levels, FieldPaths? Fields)
{
    public const string DefaultTemplate = "operators/{id}/kr";
    private const string IdLevel = "{id}";
    private const string AnyLevel = "+";

    public string Template => string.Join('/', Levels);

    public string Filter => Template.Replace(IdLevel, AnyLevel, StringComparison.Ordinal);

    /// <summary>Null if neither a topic nor a field is given.</summary>
    public static DeviceMapping? Read(SettingSource source, List<Problem> problems)
    {
        var levels = ReadTemplateLevels(source, problems);
        var fields = ReadFields(source, problems);
        if (source["topic"] is null && fields is null)
        {
            return null;
        }

        return new DeviceMapping(levels, fields);
    }

    /// <summary>The id in a topic that fits the template.</summary>
    public string? Match(string[] topic)
    {
        if (topic.Length != Levels.Length)
        {
            return null;
        }

        for (var index = 0; index < Levels.Length; index++)
        {
            if (!IsWildcard(Levels[index]) && Levels[index] != topic[index])
            {
                return null;
            }
        }

        return topic[Array.IndexOf(Levels, IdLevel)];
    }

    private static bool IsWildcard(string level) => level is IdLevel or AnyLevel;

    private static string[] ReadTemplateLevels(SettingSource source, List<Problem> problems)
    {
        var template = source["topic"] ?? DefaultTemplate;
        var levels = template.Split('/');
        var hasOneId = levels.Count(level => level == IdLevel) == 1;
        var hasBadCharacter = levels.Any(level => !IsWildcard(level) && level.AsSpan().ContainsAny("+#{}\0"));
        var isReserved = levels[0] == ServerTopics.Root || levels[0].StartsWith('$');
        if (!hasOneId || hasBadCharacter || isReserved)
        {
            problems.Add(
                new Problem(
                    "topic",
                    $"'{Excerpt.Of(template)}' is no template. Give {IdLevel} as one whole level and + for any other that varies, like plant/+/{IdLevel}/fatigue. {ServerTopics.Root}/ is the server's own."
                )
            );
        }

        return levels;
    }

    private static FieldPaths? ReadFields(SettingSource source, List<Problem> problems)
    {
        var krPath = ReadFieldPath(source, "krField", problems);
        var tsPath = ReadFieldPath(source, "tsField", problems);
        if (krPath is null && tsPath is null)
        {
            return null;
        }

        return new FieldPaths(krPath ?? "kr", tsPath);
    }

    private static string? ReadFieldPath(SettingSource source, string key, List<Problem> problems)
    {
        var path = source[key];
        if (path is not null && !FieldPaths.IsPath(path))
        {
            problems.Add(new Problem(key, $"'{Excerpt.Of(path)}' is no path. Write it like data.values[0].score."));
        }

        return path;
    }
}
