using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Monitoring;
using OperatorMonitor.Core.Views;

namespace OperatorMonitor.Core.Features.Notifications;

/// <summary>One thing to send: a notice, or the no-data notices of many operators as one.</summary>
/// <param name="Key">The same on every attempt, so that a receiver can tell a repeat.</param>
internal sealed record OutgoingMessage(string Channel, string Key, IReadOnlyList<Notice> Notices, Uri Console)
{
    private const int MostNames = 20;

    public Notice First => Notices[0];

    public bool IsOver => First.EndsAt is not null;

    public string Title
    {
        get
        {
            if (Notices.Count == 1)
            {
                return First.Title;
            }

            var subject = IsOver ? "No-data alarms ended" : "No data";
            return $"{subject}: {Notices.Count} operators";
        }
    }

    public string Text
    {
        get
        {
            if (Notices.Count == 1)
            {
                return First.Text;
            }

            var names = Words.Listing([.. Notices.Select(notice => notice.Name!)], MostNames);
            if (IsOver)
            {
                return $"{names}.";
            }

            return $"Their workstations fell silent together, so check the network or gateway first. Nobody is watching:\n{names}.";
        }
    }

    public string Link => Notices.Count == 1 ? LinkTo(First) : new Uri(Console, "alarms").AbsoluteUri;

    public string LinkTo(Notice notice) =>
        new Uri(Console, notice.Operator is { } id ? Links.Operator(id) : "").AbsoluteUri;
}
