namespace OperatorMonitor.Core.Data.People;

/// <summary>An id that has been merged into another operator. What arrives under it is theirs.</summary>
/// <param name="FormerNumber">The number that it had, for as long as readings are stored under that.</param>
[PrimaryKey(nameof(Key))]
internal sealed record AliasRow(string Key, int OperatorId, int? FormerNumber);
