namespace OperatorMonitor.Engine.Alarms;

/// <summary>What the rule keeps when the model, the policy or the desk changes during a breach.</summary>
/// <param name="RecoveredKr">The highest K_R that would have ended the breach under every earlier model and policy.</param>
/// <param name="HasChangedDesk">Whether the breach began somewhere else than where they are now.</param>
internal sealed record CarriedBreach(double RecoveredKr, bool HasChangedDesk)
{
    /// <param name="former">What they were judged by until now.</param>
    public static AlarmRuleState Carry(AlarmRuleState state, ModelAndPolicy former, bool changesDesk)
    {
        var earlier = state.CarriedBreach;
        var recoveredKr = former.HighestKrToClear(Severity.Warning, former.Policy.Deadband);
        var carried = new CarriedBreach(
            Math.Min(recoveredKr, earlier?.RecoveredKr ?? recoveredKr),
            HasChangedDesk: changesDesk || earlier is { HasChangedDesk: true }
        );
        state = state with { CarriedBreach = carried };
        return changesDesk ? state.WithSources(Mark(state.Agent), Mark(state.Camera), Mark(state.CheckIn)) : state;
    }

    /// <summary>Why a breach that has just cleared did so.</summary>
    public static EndReason ReasonForClearing(AlarmRuleState state)
    {
        if (state.CarriedBreach is not { } carried)
        {
            return EndReason.Recovered;
        }

        var wouldStillHold = state.Sources.Any(source => !source.IsSilent && source.Latest?.Kr > carried.RecoveredKr);
        return wouldStillHold ? EndReason.RulesChanged : EndReason.Recovered;
    }

    private static SourceState Mark(SourceState source) =>
        source.Breached is null ? source : source with { IsFromFormerDesk = true };
}
