namespace OperatorMonitor.Web.CheckIns;

internal static class CheckInWords
{
    /// <summary>Null if other devices can open it.</summary>
    public static string? WarningAbout(string url) =>
        new Uri(url).IsLoopback
            ? "This address works on the server alone. For other devices, start it with --public-url and make a new link."
            : null;
}
