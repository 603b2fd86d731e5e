using System.ComponentModel.DataAnnotations.Schema;

namespace OperatorMonitor.Core.Data.People;

[PrimaryKey(nameof(OperatorId))]
[Index(nameof(SecretHash), IsUnique = true)]
internal sealed record CheckInLinkRow(
    [property: DatabaseGenerated(DatabaseGeneratedOption.None)] int OperatorId,
    byte[] SecretHash,
    DateTime? AskedAt
)
{
    /// <summary>Of the short code with which they say at a desk that it is them. Null if they have none.</summary>
    public byte[]? CodeHash { get; init; }

    /// <summary>Wrong codes since the last right one.</summary>
    public int WrongCodes { get; init; }

    public DateTime? LastWrongCodeAt { get; init; }
}
