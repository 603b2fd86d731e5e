using OperatorMonitor.Core.Monitoring.Notices;

namespace OperatorMonitor.Core.Features.Notifications;

/// <summary>The rest of a group of alarms, for a message that goes to a webhook under the group's key.</summary>
/// <param name="StillFiring">The members that the message brings no news of.</param>
/// <param name="LeftOut">How many more there are than a message has room for.</param>
internal sealed record WebhookGroup(IReadOnlyList<Notice> StillFiring, int LeftOut);
