using OperatorMonitor.Core.Site;
using OperatorMonitor.Engine.Validation;

namespace OperatorMonitor.Server.Configuration;

/// <summary>The one mapping that a site can give when it starts the server, beside those under Settings → Devices.</summary>
internal static class MappingFlags
{
    public const string UsualTemplate = "operators/{id}/kr";

    /// <summary>Null if neither a topic nor a field is given, or if one is bad.</summary>
    public static DeviceMapping? Read(SettingSource source, List<Problem> problems)
    {
        if (source["topic"] is null && source["krField"] is null && source["tsField"] is null)
        {
            return null;
        }

        try
        {
            return new DeviceMapping(
                new DeviceSettings
                {
                    Topic = source["topic"] ?? UsualTemplate,
                    Kr = source["krField"],
                    Ts = source["tsField"],
                }
            );
        }
        catch (InvalidInputException error)
        {
            problems.AddRange(
                error.Problems.Select(problem =>
                    problem.Path == "topic" ? problem : problem with { Path = $"{problem.Path}Field" }
                )
            );
            return null;
        }
    }
}
