using System.Text.Json;
using OperatorMonitor.Server.Api;

namespace OperatorMonitor.Server.Notifications;

/// <summary>A notice for one channel. Waiting rows are the outbox, and all of them are the delivery log.</summary>
/// <param name="Content">The <see cref="Notice"/> as JSON.</param>
[Index(nameof(State), nameof(Channel), nameof(DueAt))]
[Index(nameof(AlarmId))]
internal sealed record DeliveryRow(string Channel, int? OperatorId, long? AlarmId, NoticeKind Kind, NoticeReason Reason, Severity Severity, DateTime DueAt, string Content)
{
    public long Id { get; init; }

    public DeliveryState State { get; init; }

    public int Attempts { get; init; }

    public DateTime? RetryAt { get; init; }

    public DateTime? SentAt { get; init; }

    public string? Fault { get; init; }

    public static DeliveryRow Of(string channel, int? operatorId, Notice notice, DateTime due) =>
        new(channel, operatorId, notice.Alarm, notice.Kind, notice.Reason, notice.Severity, due, JsonSerializer.Serialize(notice, ApiJson.Options));

    public Notice ReadNotice() => JsonSerializer.Deserialize<Notice>(Content, ApiJson.Options)!;

    public DeliveryView ToView() => new(Id, Channel, AlarmId, Reason, ReadNotice().Title, State, DueAt, Attempts, SentAt, RetryAt, Fault);
}
