namespace OperatorMonitor.Core.Features.Access;

/// <summary>
/// The secret of the link that creates the first administrator. It lives in memory, and works only while there is no
/// user.
/// </summary>
internal sealed class SetupToken
{
    public string Value { get; } = CredentialStore.NewSecret();
}
