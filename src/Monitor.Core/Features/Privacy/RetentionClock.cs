using OperatorMonitor.Core.Common;

namespace OperatorMonitor.Core.Features.Privacy;

/// <summary>The time to delete by. A system clock that has jumped ahead is not believed until it has stayed there for a day.</summary>
internal sealed class RetentionClock(TimeProvider clock)
{
    private static readonly TimeSpan Tolerance = TimeSpan.FromMinutes(10),
        Probation = TimeSpan.FromDays(1);
    private (DateTime At, long Stamp) trusted = (clock.Now(), clock.GetTimestamp());

    public DateTime Now()
    {
        var (now, since) = (clock.Now(), clock.GetElapsedTime(trusted.Stamp));
        if (now > trusted.At + since + Tolerance && since < Probation)
        {
            return trusted.At + since;
        }

        trusted = (now, clock.GetTimestamp());
        return now;
    }
}
