using System.ComponentModel.DataAnnotations;

namespace OperatorMonitor.Core.Data.Accounts;

/// <summary>The key pair by which push services know this site. There is one row at most.</summary>
/// <param name="Sealed">The private key, encrypted by the site's data-protection keys.</param>
internal sealed record PushKeyRow([property: Key] string PublicKey, string Sealed);
