namespace OperatorMonitor.Core.Data.Accounts;

/// <summary>The link that opens a desk's page on its workstation.</summary>
/// <param name="Desk">The desk's id as the catalog has it.</param>
[PrimaryKey(nameof(Desk))]
[Index(nameof(SecretHash), IsUnique = true)]
internal sealed record DeskLinkRow(string Desk, byte[] SecretHash);
