namespace OperatorMonitor.Core.Data.Accounts;

/// <param name="Operators">The pattern of the ids that it may publish for. Empty if it is only for desks.</param>
[PrimaryKey(nameof(Key))]
internal sealed record AgentRow(string Key, string Name, string Operators, byte[] SecretHash, DateTime CreatedAt)
{
    public DateTime? LastSeenAt { get; init; }

    /// <summary>It reads its operators' state, and publishes nothing.</summary>
    public bool ReadsState { get; init; }

    /// <summary>The pattern of the desks that it may publish for. Null if there are none.</summary>
    public string? Desks { get; init; }
}
