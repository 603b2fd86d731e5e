using static OperatorMonitor.Simulator.Story;

namespace OperatorMonitor.Simulator;

internal static class SimulatedCrew
{
    private const int SecondsPerDay = 24 * 3600;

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

    /// <summary>
    /// The first twelve live their stories from the start. Any others are somewhere in the middle of theirs.
    /// </summary>
    public static IReadOnlyList<SimulatedOperator> Create(int size, int seed, string prefix)
    {
        var random = new Random(seed);
        var digits = Math.Max(2, Invariant($"{size}").Length);
        var crew = new List<SimulatedOperator>(size);
        for (var index = 0; index < size; index++)
        {
            var number = Invariant($"{index + 1}").PadLeft(digits, '0');
            var story = Cast[index % Cast.Length];

            // A seed gives the same crew only as long as these are drawn in this order.
            var ownSeed = random.Next();
            var lead = index < Cast.Length ? 0 : random.Next(SecondsPerDay);
            crew.Add(new SimulatedOperator(prefix + number, story, ownSeed, lead));
        }

        return crew;
    }
}
