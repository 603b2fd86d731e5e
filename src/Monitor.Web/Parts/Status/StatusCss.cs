using OperatorMonitor.Engine.Alarms;

namespace OperatorMonitor.Web.Parts.Status;

/// <summary>The CSS class that colours a status.</summary>
internal static class StatusCss
{
    public static string Of(OperatorStatus status) =>
        status switch
        {
            OperatorStatus.Critical => "critical",
            OperatorStatus.Warning => "warning",
            OperatorStatus.NoData => "no-data",
            OperatorStatus.OffDuty => "off-duty",
            OperatorStatus.HoursOnly => "hours-only",
            _ => "normal",
        };
}
