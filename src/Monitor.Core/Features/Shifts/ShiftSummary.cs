namespace OperatorMonitor.Core.Features.Shifts;

internal sealed record ShiftSummary(
    string Name,
    DateTime Start,
    DateTime End,
    int Alarms,
    bool HasData,
    int Handovers,
    int UnsignedHandovers
);
