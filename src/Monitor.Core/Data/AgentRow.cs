namespace OperatorMonitor.Core.Data;

/// <param name="Operators">The pattern of the ids that it may publish for.</param>
[PrimaryKey(nameof(Key))]
internal sealed record AgentRow(string Key, string Name, string Operators, byte[] SecretHash, DateTime CreatedAt)
{
    public DateTime? LastSeenAt { get; init; }

    /// <summary>It reads its operators' state, and publishes nothing.</summary>
    public bool ReadsState { get; init; }
}
