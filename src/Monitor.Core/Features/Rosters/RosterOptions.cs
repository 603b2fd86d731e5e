using NodaTime;
using OperatorMonitor.Core.Features.Import;
using OperatorMonitor.Engine.Readings;
using OperatorMonitor.Engine.Shifts;
using OperatorMonitor.Engine.Validation;

namespace OperatorMonitor.Core.Features.Rosters;

/// <summary>What a roster file does not say about itself, and the answers to what a preview has asked.</summary>
internal sealed record RosterOptions
{
    /// <summary>Of times that name none. Default: the site's.</summary>
    public string? Timezone { get; set; }

    public DateOrder? DateOrder { get; set; }

    public string? Encoding { get; set; }

    public string? Sheet { get; set; }

    /// <summary>Such as 2027-03, for a grid whose days are bare numbers under no title.</summary>
    public string? Month { get; set; }

    /// <summary>Whose duties they all are, as in one person's own calendar.</summary>
    public string? Operator { get; set; }

    /// <summary>What the site's own codes stand for: a shift's name, times, or off. An import remembers these.</summary>
    public IReadOnlyDictionary<string, string> Codes { get; set; } = new Dictionary<string, string>();

    /// <summary>For names in the file, the id of the person who is meant.</summary>
    public IReadOnlyDictionary<string, string> People { get; set; } = new Dictionary<string, string>();

    public bool DryRun { get; set; }

    public ImportOptions ForFile => new() { Encoding = Encoding, Sheet = Sheet };

    public DateTimeZone ZoneOr(DateTimeZone siteZone)
    {
        if (string.IsNullOrWhiteSpace(Timezone))
        {
            return siteZone;
        }

        return Schedule.FindZone(Timezone)
            ?? throw new InvalidInputException("timezone", Schedule.NoSuchZone(Timezone));
    }

    /// <summary>Reads answers that are written like <c>F0=Day</c>.</summary>
    /// <param name="path">The option that a refusal names.</param>
    public static Dictionary<string, string> ParseAnswers(string path, IEnumerable<string>? answers)
    {
        Dictionary<string, string> parsed = [];
        foreach (var answer in answers ?? [])
        {
            var split = answer.LastIndexOf('=');
            if (split < 1)
            {
                throw new InvalidInputException(
                    path,
                    $"Write '{Excerpt.Of(answer)}' as what the file says, =, and what that means."
                );
            }

            parsed[answer[..split].Trim()] = answer[(split + 1)..].Trim();
        }

        return parsed;
    }
}
