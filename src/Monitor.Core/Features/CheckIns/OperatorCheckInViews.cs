using OperatorMonitor.Core.Data.People;

namespace OperatorMonitor.Core.Features.CheckIns;

internal sealed record TestBody(Device? Device, IReadOnlyList<double>? ReactionsMs, int EarlyPresses);

/// <param name="WaitedSeconds">How long the page has kept it because the server could not be reached.</param>
internal sealed record CheckInBody(string? Id, int Rating, TestBody? Test = null, int WaitedSeconds = 0);

internal sealed record OwnEntry(
    string When,
    double Kr,
    int Rating,
    Device? Device,
    int Lapses,
    int FalseStarts,
    Basis Basis
);

/// <param name="TestsNeeded">For each kind of device, the rested tests that its baseline still lacks.</param>
internal sealed record OwnCheckIns(bool Asked, Dictionary<string, int> TestsNeeded, IReadOnlyList<OwnEntry> History);
