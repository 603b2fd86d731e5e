using OperatorMonitor.Core.Features.Review;
using OperatorMonitor.Engine.Alarms;

namespace OperatorMonitor.Core.Features.Suggestions;

/// <summary>A reading that stands for all that follow it in the same zones.</summary>
/// <param name="LagMs">From its own time until it arrived.</param>
/// <param name="Stream">The index of its stream.</param>
/// <param name="IsBound">Whether it begins or ends its stream.</param>
internal readonly record struct TapeStep(
    DateTime At,
    double Kr,
    int LagMs,
    int Stream,
    ReadingSource Source,
    byte WarningZone,
    byte CriticalZone,
    bool IsBound
);

/// <summary>One source's readings in a row, with no gap and no change of duty or assignment between.</summary>
/// <param name="ExpiresAt">When the last of them does.</param>
internal readonly record struct TapeStream(DateTime ExpiresAt, bool HasOwnTime, bool CallsIn);

/// <summary>One operator's past, cut down to what can matter to an alarm, so that it can be run hundreds of times.</summary>
/// <param name="Changes">Each with the index of the step that it comes before.</param>
/// <param name="Covered">How long there were readings.</param>
internal sealed record Tape(
    OperatorJournal Journal,
    ModelAndPolicy First,
    TapeStep[] Steps,
    TapeStream[] Streams,
    (int Before, JournalChange Change)[] Changes,
    TimeSpan Covered
);
