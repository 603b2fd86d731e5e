using OperatorMonitor.Engine.Alarms;

namespace OperatorMonitor.Core.Features.Suggestions;

/// <summary>
/// Tells where a K_R stands against one level's limits. Zone 0 is past them. Zone 1 is within them, and each further
/// zone is also clear of one more deadband.
/// </summary>
internal sealed class LimitZones
{
    public const byte PastLimits = 0;

    /// <summary>The highest K_R of each zone from 1 on.</summary>
    private readonly double[] ceilings;

    /// <param name="deadbands">In rising order.</param>
    public LimitZones(ModelAndPolicy modelAndPolicy, Severity severity, double[] deadbands)
    {
        var toClear = deadbands.Select(deadband => modelAndPolicy.HighestKrToClear(severity, deadband));
        ceilings = [modelAndPolicy.HighestKrWithin(severity), .. toClear];
    }

    /// <summary>The first zone in which an alarm clears under the deadband with this index.</summary>
    public static byte FirstClear(int deadbandIndex) => (byte)(deadbandIndex + 2);

    public byte Of(double kr)
    {
        byte zone = 0;
        while (zone < ceilings.Length && kr <= ceilings[zone])
        {
            zone++;
        }

        return zone;
    }
}
