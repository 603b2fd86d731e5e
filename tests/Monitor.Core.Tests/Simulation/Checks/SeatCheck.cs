namespace OperatorMonitor.Core.Tests.Simulation;

/// <summary>Everyone sits where they were last seated, unless they have gone or someone has taken their place.</summary>
internal static class SeatCheck
{
    public static Violation? Of(World world, string who)
    {
        var shown = world.Board[who].Desk ?? "no desk";
        var expected = world.Model.DeskOf(who) ?? "no desk";
        return shown == expected
            ? null
            : new Violation(Promise.SeatsAreRight, $"{who} is at {shown}, but should be at {expected}.");
    }
}
