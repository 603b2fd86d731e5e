using Microsoft.Extensions.Time.Testing;

namespace OperatorMonitor.Core.Tests.Simulation;

/// <summary>
/// The two times of a day. The wall clock, a <see cref="DateTime"/>, is the server's and can be set back. Steady time,
/// a <see cref="TimeSpan"/> since the day began, never runs back, so all that is kept in it keeps its length.
/// </summary>
internal sealed class DayClock
{
    public static readonly DateTime Start = new(2026, 3, 2, 5, 0, 0, DateTimeKind.Utc);
    public static readonly TimeSpan Length = TimeSpan.FromHours(24);

    private TimeSpan setBackBy;
    private DateTime repeatsUntil = DateTime.MinValue;

    public FakeTimeProvider Provider { get; } = new(Start);

    public TimeSpan Now { get; private set; }

    public DateTime Wall => WallAt(Now);

    /// <summary>Whether the wall clock has shown this time before.</summary>
    public bool IsRepeating => Wall <= repeatsUntil;

    public bool HasBeenSetBack => setBackBy > TimeSpan.Zero;

    /// <summary>Whether this moment came before the end of the last time that was repeated.</summary>
    public bool IsInDoubt(TimeSpan steady) => WallAt(steady) <= repeatsUntil;

    public DateTime WallAt(TimeSpan steady) => Start + steady - setBackBy;

    public TimeSpan SteadyAt(DateTime wall) => wall - Start + setBackBy;

    public void MoveTo(TimeSpan steady)
    {
        Now = steady;
        Provider.SetUtcNow(Wall);
    }

    public void SetBack(TimeSpan by)
    {
        if (Wall > repeatsUntil)
        {
            repeatsUntil = Wall;
        }

        setBackBy += by;
        Provider.AdjustTime(Wall);
    }
}
