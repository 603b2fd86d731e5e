using OperatorMonitor.Core.Common;

namespace OperatorMonitor.Core.Features.Privacy;

/// <summary>
/// The time to delete by. A system clock that has jumped ahead is not believed until it has stayed there for a day.
/// </summary>
internal sealed class RetentionClock(TimeProvider clock)
{
    private static readonly TimeSpan Tolerance = TimeSpan.FromMinutes(10);
    private static readonly TimeSpan Probation = TimeSpan.FromDays(1);

    // The last time that was believed, and the monotonic clock at that moment.
    private DateTime trustedTime = clock.Now();
    private long trustedTimestamp = clock.GetTimestamp();

    public DateTime Now()
    {
        var now = clock.Now();
        var elapsed = clock.GetElapsedTime(trustedTimestamp);
        var expected = trustedTime + elapsed;
        var hasJumpedAhead = now > expected + Tolerance;
        if (hasJumpedAhead && elapsed < Probation)
        {
            return expected;
        }

        trustedTime = now;
        trustedTimestamp = clock.GetTimestamp();
        return now;
    }
}
