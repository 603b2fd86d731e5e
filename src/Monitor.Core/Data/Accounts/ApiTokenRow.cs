using OperatorMonitor.Core.Common;

namespace OperatorMonitor.Core.Data.Accounts;

[PrimaryKey(nameof(Key))]
[Index(nameof(SecretHash), IsUnique = true)]
internal sealed record ApiTokenRow(string Key, string Name, Role Role, byte[] SecretHash, DateTime CreatedAt)
{
    /// <summary>As for <see cref="Actor.Crews"/>.</summary>
    public List<string> Crews { get; init; } = [];
}
