using OperatorMonitor.Engine.Alarms;

namespace OperatorMonitor.Agent.Sending;

/// <summary>A change of duty that waits to be sent, and knows for how long it has.</summary>
internal sealed class PendingDuty
{
    /// <summary>The bare word counts from its arrival, which is near enough for a wait up to this.</summary>
    private static readonly TimeSpan Prompt = TimeSpan.FromSeconds(5);

    private readonly TimeProvider clock;
    private readonly DateTimeOffset givenAt;
    private readonly long givenAtTimestamp;
    private readonly TimeSpan readingsAheadBy;

    /// <param name="lastStamp">Of the latest reading, in Unix milliseconds.</param>
    public PendingDuty(string word, long lastStamp, TimeProvider clock)
    {
        this.clock = clock;
        Word = word;
        givenAt = clock.GetUtcNow();
        givenAtTimestamp = clock.GetTimestamp();

        // A burst of readings runs ahead of the clock, and the server ignores an "off" from before the latest.
        var aheadMs = lastStamp - givenAt.ToUnixTimeMilliseconds();
        var isOfABurst = aheadMs > 0 && aheadMs <= AlarmRule.AllowedSkew.TotalMilliseconds;
        readingsAheadBy = isOfABurst ? TimeSpan.FromMilliseconds(aheadMs) : TimeSpan.Zero;
    }

    /// <summary>on, break or off.</summary>
    public string Word { get; }

    /// <summary>The bare word, unless it has waited and so must say when it began.</summary>
    public string ToPayload()
    {
        var now = clock.GetUtcNow();
        var waited = WaitedUntil(now);
        if (waited <= Prompt)
        {
            return Word;
        }

        var began = now - waited + readingsAheadBy;
        return Invariant($$"""{"duty":"{{Word}}","ts":{{began.ToUnixTimeMilliseconds()}}}""");
    }

    /// <summary>The clock can be set back, and the timer stands still while a workstation sleeps.</summary>
    private TimeSpan WaitedUntil(DateTimeOffset now)
    {
        var byClock = now - givenAt;
        var byTimer = clock.GetElapsedTime(givenAtTimestamp);
        var clockWasSetBack = byTimer - byClock > Prompt;
        return clockWasSetBack ? byTimer : byClock;
    }
}
