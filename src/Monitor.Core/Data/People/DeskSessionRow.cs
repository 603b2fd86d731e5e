using System.ComponentModel.DataAnnotations.Schema;

namespace OperatorMonitor.Core.Data.People;

/// <summary>Someone has given their code on a desk's page. It opens their own data for as long as they stay there.</summary>
[PrimaryKey(nameof(OperatorId))]
internal sealed record DeskSessionRow(
    [property: DatabaseGenerated(DatabaseGeneratedOption.None)] int OperatorId,
    string Desk,
    byte[] SecretHash,
    DateTime At
);
