using OperatorMonitor.Engine.Readings;

namespace OperatorMonitor.Core.Common;

/// <summary>Times in the console's URLs.</summary>
internal static class UrlTime
{
    /// <summary>Null for anything unreadable, so that a damaged link opens at the default.</summary>
    public static DateTime? Parse(string? text) =>
        text is not null && Timestamps.TryParse(text, out var time, out _) ? time : null;

    public static string Of(DateTime time) => Timestamps.Format(time);

    public static string Range(DateTime from, DateTime to) => $"from={Of(from)}&to={Of(to)}";
}
