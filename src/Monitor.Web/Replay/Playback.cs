namespace OperatorMonitor.Web.Replay;

/// <summary>
/// Where a replay stands within its range, and how it moves. It has no timer: while it plays, its owner calls
/// <see cref="Advance"/>.
/// </summary>
internal sealed class Playback(TimeProvider clock)
{
    public const int DefaultSpeed = 60;

    /// <summary>Null while paused.</summary>
    private Run? run;

    public static IReadOnlyList<int> Speeds { get; } = [1, 10, 60, 300, 600];

    public DateTime From { get; private set; }

    /// <summary>The first moment after the range.</summary>
    public DateTime To { get; private set; }

    /// <summary>The moment that is shown, in whole milliseconds.</summary>
    public DateTime At { get; private set; }

    /// <summary>The time of the live board. A range that is still running can be played only this far.</summary>
    public DateTime LiveAt { get; set; }

    /// <summary>Seconds replayed each second. While playing, a change applies from the next advance on.</summary>
    public int Speed { get; set; } = DefaultSpeed;

    public bool IsPlaying => run is not null;

    /// <summary>What one second of playing covers.</summary>
    public TimeSpan Step => TimeSpan.FromSeconds(Speed);

    private DateTime LastMoment => LiveAt < To ? LiveAt : To.AddMilliseconds(-1);

    private bool IsAtEnd => At >= LastMoment;

    /// <summary>The default for anything but one of <see cref="Speeds"/>.</summary>
    public static int ParseSpeed(string? text) =>
        int.TryParse(text, out var speed) && Speeds.Contains(speed) ? speed : DefaultSpeed;

    /// <summary>Takes a new range, and pauses at the given moment in it.</summary>
    public void Open(DateTime from, DateTime to, DateTime at)
    {
        From = from;
        To = to;
        Seek(at);
    }

    /// <summary>Pauses at the given moment, or as near to it as the range allows.</summary>
    public void Seek(DateTime time)
    {
        run = null;
        MoveTo(time);
    }

    /// <summary>Plays on from here, or from the start if the end has been reached.</summary>
    public void Play()
    {
        MoveTo(IsAtEnd ? From : At);
        StartRun();
    }

    public void Pause() => Seek(At);

    /// <summary>Moves on by the time that has been played, and pauses at the end.</summary>
    public void Advance()
    {
        if (run is not { } current)
        {
            return;
        }

        var played = clock.GetElapsedTime(current.Timestamp) * current.Speed;
        MoveTo(current.StartedAt + played);
        if (IsAtEnd)
        {
            run = null;
        }
        else if (current.Speed != Speed)
        {
            StartRun();
        }
    }

    private void StartRun() => run = new Run(clock.GetTimestamp(), At, Speed);

    private void MoveTo(DateTime time)
    {
        // Not Math.Clamp: in a range that has not begun yet, the last moment is before the first.
        var notAfterEnd = Math.Min(time.Ticks, LastMoment.Ticks);
        var ticks = Math.Max(notAfterEnd, From.Ticks);
        At = new DateTime(ticks - (ticks % TimeSpan.TicksPerMillisecond), DateTimeKind.Utc);
    }

    /// <summary>A stretch of playing at one speed.</summary>
    /// <param name="Timestamp">The clock's, when it began.</param>
    /// <param name="StartedAt">The moment that was shown then.</param>
    private readonly record struct Run(long Timestamp, DateTime StartedAt, int Speed);
}
