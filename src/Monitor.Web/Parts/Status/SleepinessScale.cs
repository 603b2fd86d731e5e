namespace OperatorMonitor.Web.Parts.Status;

/// <summary>The Karolinska Sleepiness Scale (Åkerstedt and Gillberg, 1990), with every point labelled.</summary>
internal static class SleepinessScale
{
    /// <summary>For the ratings 1 to 9, in order.</summary>
    public static readonly IReadOnlyList<string> Words =
    [
        "Extremely alert",
        "Very alert",
        "Alert",
        "Rather alert",
        "Neither alert nor sleepy",
        "Some signs of sleepiness",
        "Sleepy, but no effort to keep awake",
        "Sleepy, some effort to keep awake",
        "Very sleepy, fighting sleep",
    ];

    public static string Of(int rating) => Words[rating - 1];
}
