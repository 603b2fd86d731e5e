namespace OperatorMonitor.Engine.Alarms;

internal static class TimeMath
{
    public static DateTime Earlier(DateTime left, DateTime right) => left < right ? left : right;

    public static DateTime Later(DateTime left, DateTime right) => left > right ? left : right;

    /// <summary>The earlier of two deadlines, where null stands for never.</summary>
    public static DateTime? EarlierDeadline(DateTime? left, DateTime? right)
    {
        if (left is null || right is null)
        {
            return left ?? right;
        }

        return Earlier(left.Value, right.Value);
    }

    /// <summary>Whether a deadline has come. Null stands for never.</summary>
    public static bool IsDue(DateTime? deadline, DateTime now) => deadline is { } due && due <= now;
}
