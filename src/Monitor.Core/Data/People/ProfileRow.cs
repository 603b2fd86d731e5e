using System.ComponentModel.DataAnnotations.Schema;

namespace OperatorMonitor.Core.Data.People;

[PrimaryKey(nameof(OperatorId))]
internal sealed record ProfileRow(
    [property: DatabaseGenerated(DatabaseGeneratedOption.None)] int OperatorId,
    string? Experience,
    double DeadlineSeconds,
    string ExamsJson
);
