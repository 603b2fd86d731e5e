using OperatorMonitor.Engine.Readings;
using OperatorMonitor.Engine.Validation;

namespace OperatorMonitor.Server.Configuration;

/// <summary>The topics and fields of devices that a site has already. The usual topics go on working beside them.</summary>
/// <param name="Levels">Of a template such as <c>plant/+/{id}/fatigue</c>.</param>
internal sealed record DeviceMapping(string[] Levels, FieldPaths? Fields)
{
    public const string Usual = "operators/{id}/kr";
    private const string Id = "{id}";

    public string Template => string.Join('/', Levels);

    public string Filter => Template.Replace(Id, "+", StringComparison.Ordinal);

    public static DeviceMapping? Read(Func<string, string?> setting, List<Problem> problems)
    {
        var (topic, kr, ts) = (setting("topic"), setting("krField"), setting("tsField"));
        var levels = (topic ?? Usual).Split('/');
        if (
            levels.Count(level => level == Id) != 1
            || levels.Any(level => level is not (Id or "+") && level.AsSpan().ContainsAny("+#{}\0"))
            || levels[0] is ServerTopics.Root or ['$', ..]
        )
        {
            problems.Add(
                new Problem(
                    "topic",
                    $"'{Excerpt.Of(topic!)}' is no template. Give {Id} as one whole level and + for any other that varies, like plant/+/{Id}/fatigue. {ServerTopics.Root}/ is the server's own."
                )
            );
        }

        foreach (
            var key in ((string[])["krField", "tsField"]).Where(key =>
                setting(key) is { } path && !FieldPaths.IsPath(path)
            )
        )
        {
            problems.Add(
                new Problem(key, $"'{Excerpt.Of(setting(key)!)}' is no path. Write it like data.values[0].score.")
            );
        }

        return (topic ?? kr ?? ts) is null
            ? null
            : new DeviceMapping(levels, (kr ?? ts) is null ? null : new FieldPaths(kr ?? "kr", ts));
    }

    /// <summary>The id in a topic that fits the template.</summary>
    public string? Match(string[] topic) =>
        topic.Length == Levels.Length
        && Levels.Zip(topic).All(pair => pair.First is Id or "+" || pair.First == pair.Second)
            ? topic[Array.IndexOf(Levels, Id)]
            : null;
}
