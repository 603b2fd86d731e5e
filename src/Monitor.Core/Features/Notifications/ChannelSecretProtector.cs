using System.Security.Cryptography;
using System.Text.Json;
using Microsoft.AspNetCore.DataProtection;
using OperatorMonitor.Core.Site;

namespace OperatorMonitor.Core.Features.Notifications;

/// <summary>
/// Encrypts a channel's URL and secret with the keys in the data folder, so that the database alone gives neither away.
/// </summary>
internal sealed class ChannelSecretProtector(IDataProtectionProvider protection)
{
    private readonly IDataProtector protector = protection.CreateProtector("opmon.channels");

    public string Seal(ChannelSettings settings) =>
        protector.Protect(JsonSerializer.Serialize(new[] { settings.Url, settings.Secret }));

    /// <summary>The whole settings, or null if the keys that sealed them are gone.</summary>
    public ChannelSettings? Open(ChannelView channel)
    {
        try
        {
            var secrets = JsonSerializer.Deserialize<string?[]>(protector.Unprotect(channel.Row.Sealed))!;
            return channel.Settings with { Url = secrets[0], Secret = secrets[1] };
        }
        catch (CryptographicException)
        {
            return null;
        }
    }
}
