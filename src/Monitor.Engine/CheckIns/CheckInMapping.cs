using OperatorMonitor.Engine.Validation;

namespace OperatorMonitor.Engine.CheckIns;

/// <summary>A 3-minute psychomotor vigilance test (PVT-B), as the browser timed it.</summary>
/// <param name="ReactionsMs">One for each stimulus. An unanswered one counts as the time that it was shown.</param>
/// <param name="EarlyPresses">Presses while there was no stimulus.</param>
internal sealed record ReactionTest(IReadOnlyList<double> ReactionsMs, int EarlyPresses)
{
    public const double LapseMs = 355,
        FalseStartMs = 100;

    // Three minutes hold about 60 stimuli. Far fewer mean that many went unanswered, or that the button was never let go.
    private const int FewestAnswers = 25;

    /// <summary>Nobody reacts faster, so a quicker press is luck and earns no more.</summary>
    private const double QuickestMs = 150;

    public int Lapses => ReactionsMs.Count(time => time >= LapseMs);

    public int FalseStarts => EarlyPresses + ReactionsMs.Count(time => time < FalseStartMs);

    /// <summary>Mean response speed, per second. A false start counts as no speed at all, so guessing cannot raise it.</summary>
    public double Speed =>
        ReactionsMs.Where(time => time >= FalseStartMs).Sum(time => 1000 / Math.Max(QuickestMs, time))
        / Math.Max(1, ReactionsMs.Count + EarlyPresses);

    /// <summary>False if the button was mashed or ignored. That needs no baseline to see.</summary>
    public bool WasAttempted =>
        ReactionsMs.Count(time => time is >= FalseStartMs and < 2000) is var answers
        && answers >= FewestAnswers
        && answers >= 0.75 * (ReactionsMs.Count + EarlyPresses);
}

/// <summary>From a check-in to K_R. This mapping is our own, and is not clinically validated.</summary>
/// <param name="RestedKr">K_R at the person's own rested speed.</param>
/// <param name="KrPerSlowing">What K_R gains for a slowing by all of that speed: with 2.5, a tenth slower adds 0.25.</param>
/// <param name="BaselineTests">How many rested tests on one kind of device make the baseline.</param>
internal sealed record CheckInMapping(
    double RestedKr = 0.15,
    double KrPerSlowing = 2.5,
    int BaselineTests = 3,
    double ValidMinutes = 120
)
{
    /// <summary>The least K_R of a test that was mashed or ignored: critical under the default policy.</summary>
    public const double UnattemptedKr = 0.7;

    /// <summary>"Rather alert". A test counts towards the baseline up to this rating.</summary>
    private const int SleepiestRested = 4;

    /// <summary>K_R for each point of the Karolinska Sleepiness Scale, from 1 to 9.</summary>
    public IReadOnlyList<double> RatingKr { get; init; } = [0.05, 0.08, 0.12, 0.17, 0.22, 0.29, 0.38, 0.48, 0.62];

    /// <summary>A slow baseline would excuse every later test, so one with long gaps or many false starts is not taken.</summary>
    public static bool IsRested(int rating, ReactionTest test) =>
        rating <= SleepiestRested
        && test.WasAttempted
        && test.Speed >= 1.6
        && test.FalseStarts * 10 <= test.ReactionsMs.Count;

    public IEnumerable<Problem> Validate() =>
        new Problem?[]
        {
            RestedKr is >= 0 and <= 1 ? null : new("restedKr", "Give a rested K_R from 0 to 1."),
            KrPerSlowing is > 0 and <= 20 ? null : new("krPerSlowing", "Give a rise of K_R above 0 and up to 20."),
            BaselineTests is >= 1 and <= 20 ? null : new("baselineTests", "Give 1 to 20 tests for the baseline."),
            ValidMinutes is >= 1 and <= 1440 ? null : new("validMinutes", "Give a validity of 1 to 1440 minutes."),
            RatingKr is { Count: 9 }
            && RatingKr.All(kr => kr is >= 0 and <= 1)
            && RatingKr.Order().SequenceEqual(RatingKr)
                ? null
                : new("ratingKr", "Give nine values of K_R from 0 to 1, none below the one before."),
        }.OfType<Problem>();

    /// <summary>The worse of the rating and the test. Without a baseline the test counts only if it was not attempted.</summary>
    public double ToKr(int rating, ReactionTest? test, double? baselineSpeed)
    {
        var tested = test is not null && baselineSpeed is { } rested ? KrAt(test.Speed, rested) : 0;
        return Math.Round(
            Math.Max(RatingKr[rating - 1], Math.Max(tested, test is { WasAttempted: false } ? UnattemptedKr : 0)),
            3
        );
    }

    public double KrAt(double speed, double restedSpeed) =>
        Math.Clamp(RestedKr + (KrPerSlowing * (1 - (speed / restedSpeed))), 0, 1);
}
