using System.ComponentModel.DataAnnotations.Schema;

namespace OperatorMonitor.Core.Data;

/// <summary>
/// Imported readings whose alarms have yet to be computed. It commits with them, so an import that is killed is
/// finished by the next.
/// </summary>
[PrimaryKey(nameof(OperatorId))]
internal sealed record PendingReconstruction(
    [property: DatabaseGenerated(DatabaseGeneratedOption.None)] int OperatorId,
    DateTime From,
    DateTime To
);
