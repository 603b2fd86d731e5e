using System.ComponentModel.DataAnnotations.Schema;

namespace OperatorMonitor.Core.Data;

[PrimaryKey(nameof(OperatorId))]
[Index(nameof(SecretHash), IsUnique = true)]
internal sealed record CheckInLinkRow(
    [property: DatabaseGenerated(DatabaseGeneratedOption.None)] int OperatorId,
    byte[] SecretHash,
    DateTime? AskedAt
);
