using System.Buffers.Text;
using System.Security.Cryptography;
using Microsoft.AspNetCore.DataProtection;
using OperatorMonitor.Core.Data;
using OperatorMonitor.Core.Data.Accounts;
using OperatorMonitor.Core.Monitoring.Writing;

namespace OperatorMonitor.Core.Features.Phones;

/// <summary>Both keys are in base64url, as Web Push has them.</summary>
internal sealed record PushKeyPair(string PublicKey, string PrivateKey);

/// <summary>The site's own key pair. It is in the database, so that a backup and a standby have it.</summary>
internal sealed class PushKeys(WriterLoop writer, IDataProtectionProvider protection)
{
    private const byte UncompressedPoint = 4;

    private readonly IDataProtector protector = protection.CreateProtector("opmon.push-keys");

    /// <summary>Makes a pair if there is none, or if the keys that sealed it are gone.</summary>
    public Task<PushKeyPair> GetAsync() => writer.RunAsync(batch => Read(batch.Db) ?? Create(batch.Db));

    private PushKeyPair? Read(MonitorDb db)
    {
        try
        {
            var row = db.PushKeys.AsNoTracking().SingleOrDefault();
            return row is null ? null : new PushKeyPair(row.PublicKey, protector.Unprotect(row.Sealed));
        }
        catch (CryptographicException)
        {
            return null;
        }
    }

    private PushKeyPair Create(MonitorDb db)
    {
        using var signer = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var key = signer.ExportParameters(includePrivateParameters: true);
        var publicKey = Base64Url.EncodeToString([UncompressedPoint, .. key.Q.X!, .. key.Q.Y!]);
        var privateKey = Base64Url.EncodeToString(key.D);
        db.PushKeys.ExecuteDelete();
        db.Insert(new PushKeyRow(publicKey, protector.Protect(privateKey)));
        return new PushKeyPair(publicKey, privateKey);
    }
}
