using OperatorMonitor.Engine.Alarms;

namespace OperatorMonitor.Core.Features.Suggestions;

/// <summary>
/// Passes over crossings of a limit that end before their delay has run out. They change nothing, and in noisy
/// readings they are nearly all the steps.
/// </summary>
/// <param name="firstClearZone">From this zone on, a breach clears.</param>
internal sealed class FlickerSkipper(TapeStep[] steps, Policy policy, byte firstClearZone)
{
    /// <summary>The index of the next step that the rule must be given.</summary>
    public int NextThatMatters(int from, AlarmRuleState state)
    {
        if (HasRunningDelay(state.Agent) || HasRunningDelay(state.Camera) || HasRunningDelay(state.CheckIn))
        {
            return from;
        }

        // A crossing lasts for as long as any source is across any limit.
        var sourcesAcross = 0;
        var crossingStart = from;
        var earliestFlip = DateTime.MaxValue;
        for (var index = from; index < steps.Length; index++)
        {
            var step = steps[index];
            if (sourcesAcross == 0)
            {
                crossingStart = index;
                earliestFlip = DateTime.MaxValue;
            }

            if (step.IsBound || step.At >= earliestFlip)
            {
                return crossingStart;
            }

            var sourceBit = 1 << (int)step.Source;
            if (ShortestDelayStartedBy(step, state) is not { } seconds)
            {
                sourcesAcross &= ~sourceBit;
                continue;
            }

            sourcesAcross |= sourceBit;
            var flip = EarliestStartOf(steps[crossingStart], step) + AlarmRule.Seconds(seconds);
            earliestFlip = TimeMath.Earlier(earliestFlip, flip);
        }

        // A tape ends with a bound, so there was no step left.
        return steps.Length;
    }

    private static bool HasRunningDelay(SourceState source) =>
        source.Warning.Running is not null || source.Critical.Running is not null;

    /// <summary>A delay may also run on the readings' own clock.</summary>
    private static DateTime EarliestStartOf(TapeStep first, TapeStep step)
    {
        var ownTime = step.At.AddTicks(-step.LagMs * TimeSpan.TicksPerMillisecond);
        return TimeMath.Earlier(first.At, ownTime);
    }

    /// <summary>Null if the step is across neither limit.</summary>
    private double? ShortestDelayStartedBy(TapeStep step, AlarmRuleState state)
    {
        var warning = DelayStartedBy(step.WarningZone, Severity.Warning, step.Source, state);
        var critical = DelayStartedBy(step.CriticalZone, Severity.Critical, step.Source, state);
        return warning is null || critical < warning ? critical : warning;
    }

    private double? DelayStartedBy(byte zone, Severity severity, ReadingSource source, AlarmRuleState state)
    {
        if (state.Of(source).LimitOf(severity).Breached)
        {
            return zone >= firstClearZone ? policy.ClearDelaySeconds : null;
        }

        if (zone != LimitZones.PastLimits)
        {
            return null;
        }

        var joinsAnotherSource = state.Severity >= severity;
        if (joinsAnotherSource)
        {
            return 0;
        }

        return severity == Severity.Critical ? policy.CriticalDelaySeconds : policy.WarningDelaySeconds;
    }
}
