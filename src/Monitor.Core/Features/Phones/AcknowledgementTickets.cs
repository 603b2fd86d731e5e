using System.Security.Cryptography;
using System.Text.Json;
using Microsoft.AspNetCore.DataProtection;
using OperatorMonitor.Engine.Alarms;

namespace OperatorMonitor.Core.Features.Phones;

/// <summary>The right of one phone to acknowledge one alarm, at the severity that it was shown.</summary>
internal sealed record AcknowledgementTicket(string Channel, string? Incarnation, long Alarm, Severity Seen);

/// <summary>A push carries its own proof, since the phone's browser may be signed out, or signed in as someone else.</summary>
internal sealed class AcknowledgementTickets(IDataProtectionProvider protection)
{
    private readonly IDataProtector protector = protection.CreateProtector("opmon.acknowledgements");

    public string Seal(AcknowledgementTicket ticket) => protector.Protect(JsonSerializer.Serialize(ticket));

    /// <summary>Null unless this site has sealed it.</summary>
    public AcknowledgementTicket? Open(string text)
    {
        try
        {
            return JsonSerializer.Deserialize<AcknowledgementTicket>(protector.Unprotect(text));
        }
        catch (CryptographicException)
        {
            return null;
        }
    }
}
