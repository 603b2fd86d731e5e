using OperatorMonitor.Core.Common;
using OperatorMonitor.Engine.Alarms;
using OperatorMonitor.Engine.CheckIns;

namespace OperatorMonitor.Core.Site;

/// <summary>A source that cannot raise an alarm, or no critical one, under one model and policy.</summary>
/// <param name="Message">Says why, and what to change.</param>
public sealed record BlindSpot(ReadingSource Source, string Model, string Policy, string Message);

/// <summary>Finds where a mapping or a policy leaves a source unable to alarm.</summary>
internal sealed class BlindSpots(CheckInMapping checkIns, CameraSettings camera)
{
    /// <summary>A sensor can send any K_R, but will seldom give the very end of the scale.</summary>
    private const double WorstOfSensor = 0.99;

    public static BlindSpots Of(SiteCatalog catalog) => new(catalog.CheckInMapping, catalog.Camera);

    /// <param name="posts">Each with the id of its policy.</param>
    public List<BlindSpot> At(IEnumerable<(string Policy, ModelAndPolicy JudgedBy)> posts) =>
        [.. posts.SelectMany(post => At(post.Policy, post.JudgedBy))];

    public IEnumerable<BlindSpot> At(string policyId, ModelAndPolicy judgedBy)
    {
        var worstOfCamera = Math.Max(camera.LongClosureKr, camera.Curve[^1].Kr);
        (ReadingSource Source, string? Message)[] findings =
        [
            (
                ReadingSource.Agent,
                TooMild(judgedBy, WorstOfSensor, "Even a sensor's reading", "Lower the policy's limit on K_R.")
            ),
            (
                ReadingSource.CheckIn,
                TooMild(judgedBy, checkIns.RatingKr[^1], "Even the sleepiest rating", Advice("the rating's"))
                    ?? TooShort(judgedBy.Policy)
            ),
            (
                ReadingSource.Camera,
                camera.Mode == CameraMode.Off
                    ? null
                    : TooMild(judgedBy, worstOfCamera, "Even eyes that stay shut", Advice("the camera's"))
            ),
        ];
        return from finding in findings
            where finding.Message is not null
            select new BlindSpot(finding.Source, judgedBy.Model.Activity.Id, policyId, finding.Message);
    }

    private static string Advice(string whose) => $"Lower the policy's limit on K_R, or raise {whose} K_R.";

    /// <summary>Null if this K_R is critical.</summary>
    private static string? TooMild(ModelAndPolicy judgedBy, double worstKr, string subject, string advice)
    {
        var status = judgedBy.StatusOf(Math.Clamp(worstKr, 0, 1));
        if (status == OperatorStatus.Critical)
        {
            return null;
        }

        var (alarm, level) =
            status == OperatorStatus.Normal ? ("an alarm", Severity.Warning) : ("a critical alarm", Severity.Critical);
        return $"{subject} (K_R {Figures.Kr(worstKr)}) cannot raise {alarm}, which begins {Words.Crossing(judgedBy, level)}. {advice}";
    }

    /// <summary>Null if one check-in lasts through both delays.</summary>
    private string? TooShort(Policy policy)
    {
        var validity = TimeSpan.FromMinutes(checkIns.ValidMinutes);
        var delay = AlarmRule.Seconds(Math.Max(policy.WarningDelaySeconds, policy.CriticalDelaySeconds));
        return delay > validity
            ? $"A check-in holds for {Figures.Span(validity)}, and runs out before a delay of {Figures.Span(delay)} does. Shorten the delay, or let check-ins hold longer."
            : null;
    }
}
