using OperatorMonitor.Core.Data.People;
using OperatorMonitor.Engine.Alarms;

namespace OperatorMonitor.Core.Views;

/// <summary>The camera of someone who has used it during this duty.</summary>
/// <param name="Since">When the sight became this.</param>
public sealed record CameraView(CameraSight Sight, DateTime Since, bool IsTrial)
{
    /// <summary>How often an unchanged sight is stored again.</summary>
    internal static readonly TimeSpan RefreshAfter = TimeSpan.FromMinutes(1);

    private static readonly TimeSpan SilentAfter = RefreshAfter + TimeSpan.FromSeconds(20);

    /// <summary>Null unless they are at work, and their camera has reported since they came.</summary>
    internal static CameraView? Of(CameraSightRow? last, AlarmRuleState state, DateTime now)
    {
        if (last is null || state.Duty == Duty.Off || last.At < state.PresentSince - SilentAfter)
        {
            return null;
        }

        var isSilent = last.Sight != CameraSight.Stopped && now - last.At > SilentAfter;
        var lastSeen = state.Camera.Latest;
        var hasRunOut = last is { Sight: CameraSight.Seeing, IsTrial: false } && lastSeen?.ExpiresAt <= now;
        if (hasRunOut)
        {
            return new CameraView(CameraSight.Silent, lastSeen!.Value.Ts, IsTrial: false);
        }

        return isSilent
            ? new CameraView(CameraSight.Silent, last.At, last.IsTrial)
            : new CameraView(last.Sight, last.Since, last.IsTrial);
    }
}
