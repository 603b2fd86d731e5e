using System.Buffers.Text;
using System.Security.Cryptography;
using OperatorMonitor.Core.Features.Phones;

namespace OperatorMonitor.Core.Tests.Notifications;

/// <summary>A browser's push subscription, whose push service is an inbox on loopback.</summary>
internal sealed class TestPhone
{
    private readonly Receiver receiver;
    private readonly string inbox;
    private readonly string privateKey;

    public TestPhone(Receiver receiver, string inbox)
    {
        this.receiver = receiver;
        this.inbox = inbox;
        using var pair = ECDiffieHellman.Create(ECCurve.NamedCurves.nistP256);
        var key = pair.ExportParameters(includePrivateParameters: true);
        privateKey = Base64Url.EncodeToString(key.D);
        var publicKey = Base64Url.EncodeToString([4, .. key.Q.X!, .. key.Q.Y!]);
        var secret = Base64Url.EncodeToString(RandomNumberGenerator.GetBytes(16));
        Subscription = new PhoneSubscription(receiver.Url($"{inbox}/s3cret"), publicKey, secret, "Android");
    }

    public PhoneSubscription Subscription { get; }

    /// <summary>Those of the last call to <see cref="TakeAsync"/>, as they were sent.</summary>
    public List<Received> Requests { get; private set; } = [];

    /// <summary>What has come since the last call, decrypted.</summary>
    public async Task<List<JsonNode>> TakeAsync()
    {
        Requests = receiver.TakeAll(inbox);
        if (Requests.Count == 0)
        {
            return [];
        }

        var script = Project.File("tests", "Monitor.Core.Tests", "Notifications", "decrypt-push.mjs");
        var bodies = Requests.Select(request => Base64Url.EncodeToString(request.Bytes));
        var decrypted = await Child.RunAsync("node", [script, privateKey, Subscription.Auth, .. bodies]);
        return [.. decrypted.WithStatus(0).Output.Split('\n').Select(line => JsonNode.Parse(line)!)];
    }
}
