using System.Net.Sockets;
using MailKit;
using MailKit.Net.Smtp;
using MailKit.Security;
using MimeKit;
using OperatorMonitor.Core.Features.Notifications;
using OperatorMonitor.Core.Site;
using OperatorMonitor.Engine.Validation;

namespace OperatorMonitor.Server.Channels;

/// <summary>Sends a message as plain-text e-mail.</summary>
internal sealed class MailClient : SmtpClient
{
    private readonly List<string> refused = [];

    public static async Task<SendResult> SendAsync(
        ChannelSettings channel,
        OutgoingMessage message,
        CancellationToken cancellation
    )
    {
        // A control room often cannot reach the lists of revoked certificates. The certificate itself is still checked.
        using var smtp = new MailClient { CheckCertificateRevocation = false };
        using var mail = Compose(channel, message);
        try
        {
            var security = channel.Security switch
            {
                MailSecurity.None => SecureSocketOptions.None,
                MailSecurity.Tls => SecureSocketOptions.SslOnConnect,
                _ => SecureSocketOptions.StartTls,
            };
            await smtp.ConnectAsync(channel.Host!, channel.SmtpPort(), security, cancellation);
            if (channel.Secret is not null)
            {
                await smtp.AuthenticateAsync(channel.Username!, channel.Secret, cancellation);
            }

            await smtp.SendAsync(mail, cancellation);
        }
        catch (Exception error) when (Explain(error, channel) is { } fault)
        {
            return new SendResult(
                smtp.RefusedRecipients ?? fault,
                RefusesThisMessage: error
                    is SmtpCommandException
                    {
                        ErrorCode: SmtpErrorCode.MessageNotAccepted,
                        StatusCode: >= SmtpStatusCode.CommandUnrecognized
                    }
                    && smtp.refused.Count == 0
            );
        }

        await smtp.SayGoodbyeAsync(cancellation);
        return new SendResult(smtp.RefusedRecipients) { Arrived = true };
    }

    /// <summary>One address must not keep the alarm from the others, even if it is refused "for now": Postfix says that of a misspelt domain, for ever.</summary>
    protected override void OnRecipientNotAccepted(
        MimeMessage message,
        MailboxAddress mailbox,
        SmtpResponse response
    ) => refused.Add($"{mailbox.Address} ({(int)response.StatusCode} {Excerpt.Of(response.Response, 100)})");

    private string? RefusedRecipients =>
        refused.Count == 0
            ? null
            : $"The mail server refuses {string.Join(", ", refused)}. Check the address, and that this server may send to it.";

    private static MimeMessage Compose(ChannelSettings channel, OutgoingMessage message)
    {
        var from = MailboxAddress.Parse(channel.From!);
        var mail = new MimeMessage(
            [from],
            channel.To!.Select(MailboxAddress.Parse),
            message.Title,
            new TextPart("plain") { Text = $"{message.Text}\n\n{message.Link}\n" }
        );
        mail.MessageId = $"{message.Key}@{from.Domain}";
        mail.Headers.Add("Auto-Submitted", "auto-generated");
        return mail;
    }

    private static string? Explain(Exception error, ChannelSettings channel) =>
        error switch
        {
            AuthenticationException or SaslException =>
                $"The mail server refused the user name or password: {Excerpt.Of(error.Message, 200)}",
            SslHandshakeException =>
                $"No trusted TLS connection to {channel.Destination()}. Check its certificate, and that the port suits the security setting.",
            NotSupportedException => $"{error.Message} Check the security setting and the user name.",
            CommandException or ProtocolException or ServiceNotAuthenticatedException =>
                $"The mail server answered: {Excerpt.Of(error.Message, 200)}",
            SocketException or IOException or ServiceNotConnectedException =>
                $"Cannot reach {channel.Destination()}: {Excerpt.Of(error.Message, 200)}",
            _ => null,
        };

    private async Task SayGoodbyeAsync(CancellationToken cancellation)
    {
        try
        {
            await DisconnectAsync(quit: true, cancellation);
        }
        catch (Exception error) when (error is IOException or OperationCanceledException or ProtocolException)
        {
            // The mail has been accepted, and must not be sent again.
        }
    }
}
