using MathNet.Numerics.RootFinding;

namespace OperatorMonitor.Engine.Models;

internal static class Threshold
{
    /// <summary>Finds by bisection the point from which a condition holds.</summary>
    /// <param name="isPast">False at <paramref name="from"/> and true at <paramref name="to"/>. It turns once.</param>
    public static double Find(Func<double, bool> isPast, double from, double to, double accuracy)
    {
        // The search stops only where the value is within the accuracy of zero, so the step must be smaller than that.
        var step = accuracy / 10;
        return Bisection.FindRoot(point => isPast(point) ? step : -step, from, to, accuracy);
    }
}
