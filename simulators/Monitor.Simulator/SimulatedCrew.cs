using static OperatorMonitor.Simulator.Story;

namespace OperatorMonitor.Simulator;

internal static class SimulatedCrew
{
    /// <summary>Most people on a shift are fine.</summary>
    private static readonly Story[] Cast =
    [
        Steady,
        Tiring,
        SuddenDrop,
        Steady,
        HoversAtLimit,
        Steady,
        RecoversAfterBreak,
        Steady,
        WorkstationDies,
        Steady,
        Steady,
        Steady,
    ];

    /// <summary>The first twelve live their stories from the start. Any others are somewhere in the middle of theirs.</summary>
    public static IReadOnlyList<SimulatedOperator> Create(int size, int seed, string prefix)
    {
        var random = new Random(seed);
        var digits = Math.Max(2, Invariant($"{size}").Length);
        return
        [
            .. Enumerable
                .Range(0, size)
                .Select(index => new SimulatedOperator(
                    prefix + Invariant($"{index + 1}").PadLeft(digits, '0'),
                    Cast[index % Cast.Length],
                    random.Next(),
                    lead: index < Cast.Length ? 0 : random.Next(24 * 3600)
                )),
        ];
    }
}
