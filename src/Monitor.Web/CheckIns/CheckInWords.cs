using OperatorMonitor.Core.Features.CheckIns;

namespace OperatorMonitor.Web.CheckIns;

internal static class CheckInWords
{
    /// <summary>Null if other devices can open it.</summary>
    public static string? WarningAbout(CheckInLink link) =>
        new Uri(link.Url).IsLoopback
            ? "This address works on the server alone. For other devices, start it with --public-url and make a new link."
            : null;
}
