using OperatorMonitor.Core.Data.People;
using OperatorMonitor.Engine.Alarms;

namespace OperatorMonitor.Core.Features.Review;

/// <summary>A moment at which an operator's duty or assignment may have changed.</summary>
/// <param name="Duty">Null while they only stay off duty, as a camera on trial may have called them in.</param>
/// <param name="Recorded">The journal's row of their duty. Null if it has none.</param>
internal sealed record JournalChange(
    DateTime At,
    ModelAndPolicy ModelAndPolicy,
    Duty? Duty,
    DutyRow? Recorded,
    string? Desk = null
);

/// <summary>Takes what happened to one operator, in order of time.</summary>
internal interface IWhatIfInputs
{
    void Take(JournalChange change);

    /// <param name="callsIn">A reading on trial put nobody on duty, and would have if it had counted.</param>
    void Take(DateTime at, Reading reading, bool callsIn);
}
