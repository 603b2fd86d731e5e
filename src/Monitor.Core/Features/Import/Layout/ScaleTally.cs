using OperatorMonitor.Engine.Operators;
using OperatorMonitor.Engine.Validation;

namespace OperatorMonitor.Core.Features.Import.Layout;

/// <summary>
/// Notices, over a whole log, that its values are on another scale. The few that happen to lie from 0 to 1 would then be
/// stored as something that they are not.
/// </summary>
internal sealed class ScaleTally
{
    /// <summary>Fewer values outside may be slips, and are only bad rows.</summary>
    private const int FewestToJudge = 5;
    private const double LargestShareOfSlips = 0.05;

    private readonly Dictionary<OperatorId, Counts> byOperator = [];
    private readonly Counts all = new();
    private double least = double.MaxValue;
    private double greatest = double.MinValue;

    public void Add(OperatorId id, double value)
    {
        least = Math.Min(least, value);
        greatest = Math.Max(greatest, value);
        all.Add(value);
        if (!byOperator.TryGetValue(id, out var own))
        {
            own = new Counts();
            byOperator[id] = own;
        }

        own.Add(value);
    }

    /// <param name="isPercent">Whether the values have been divided by 100 already.</param>
    public void RequireKr(bool isPercent)
    {
        var hasOnlyZerosAndOnesInside = all.Outside > 0 && all.Fractions == 0 && greatest >= 2;
        if (all.AreMostlyOutside || all.HasManyOutside || hasOnlyZerosAndOnesInside)
        {
            var range = Invariant($"The values run from {least} to {greatest}, and K_R runs from 0 to 1.");
            var couldBePercent = !isPercent && least >= 0 && greatest <= 100;
            throw couldBePercent
                ? new InvalidInputException(
                    "percent",
                    $"{range} If they are per cent, say so. For another scale, give the rested and the critical value."
                )
                : new InvalidInputException(
                    "rested",
                    $"{range} Give the rested and the critical value of their scale, or remove the rows that are wrong."
                );
        }

        if (
            byOperator.FirstOrDefault(own => own.Value is { AreMostlyOutside: true, HasManyOutside: true }) is
            { Value: not null } odd
        )
        {
            throw new InvalidInputException(
                "operator",
                $"The values of '{odd.Key}' are on another scale than the rest. Import each operator apart."
            );
        }
    }

    private sealed class Counts
    {
        private long total;

        public long Outside { get; private set; }

        public long Fractions { get; private set; }

        public bool AreMostlyOutside => Outside * 2 > total;

        public bool HasManyOutside => Outside >= FewestToJudge && Outside > total * LargestShareOfSlips;

        public void Add(double value)
        {
            total++;

            // Many devices write -1 for "no reading", which says nothing of their scale.
            Outside += value is > 1 or (< 0 and not -1) ? 1 : 0;
            Fractions += value is > 0 and < 1 ? 1 : 0;
        }
    }
}
