namespace OperatorMonitor.Core.Data.People;

/// <summary>Each has its own delay, so each has its own baseline. Stored by number.</summary>
internal enum Device
{
    Keyboard = 0,
    Mouse = 1,
    Touch = 2,
}

/// <summary>What a check-in's K_R rests on. Stored by number.</summary>
internal enum Basis
{
    Rating = 0,
    NoBaseline = 1,
    Baseline = 2,
    NotAttempted = 3,
    EarlierTest = 4,
}

/// <param name="Submission">Chosen by the page, so that a check-in that is sent twice is stored once.</param>
/// <param name="Device">Null for a rating alone.</param>
[Index(nameof(OperatorId), nameof(Submission), IsUnique = true)]
[Index(nameof(OperatorId), nameof(At))]
internal sealed record CheckInRow(
    int OperatorId,
    string Submission,
    DateTime At,
    int Rating,
    Device? Device,
    double Speed,
    int Lapses,
    int FalseStarts,
    bool InBaseline,
    Basis Basis,
    double Kr
)
{
    public long Id { get; init; }
}
