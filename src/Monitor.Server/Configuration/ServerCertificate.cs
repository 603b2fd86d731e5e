using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.AspNetCore.Server.Kestrel.Https;
using OperatorMonitor.Engine.Validation;

namespace OperatorMonitor.Server.Configuration;

/// <summary>An address at which the server speaks TLS.</summary>
internal sealed class SecureEndPoint(IPAddress address, int port) : IPEndPoint(address, port);

/// <param name="Chain">The intermediate certificates, which clients need to be sent.</param>
internal sealed record ServerCertificate(X509Certificate2 Own, X509Certificate2Collection Chain)
{
    public static ServerCertificate? Load(string path, string? keyPath, string? password, List<Problem> problems)
    {
        try
        {
            X509Certificate2Collection all = [];
            all.ImportFromPemFile(path);
            if (all.Count == 0)
            {
                all = X509CertificateLoader.LoadPkcs12CollectionFromFile(path, password);
                return new ServerCertificate(
                    all.FirstOrDefault(one => one.HasPrivateKey)
                        ?? throw new CryptographicException("It holds no private key."),
                    all
                );
            }

            // Windows cannot use a key that was read from PEM until it has been through PKCS #12.
            using var own = password is null
                ? X509Certificate2.CreateFromPemFile(path, keyPath)
                : X509Certificate2.CreateFromEncryptedPemFile(path, password, keyPath);
            return new ServerCertificate(
                X509CertificateLoader.LoadPkcs12(own.Export(X509ContentType.Pkcs12), null),
                all
            );
        }
        catch (Exception error)
            when (error is CryptographicException or IOException or UnauthorizedAccessException or ArgumentException)
        {
            problems.Add(
                new Problem(
                    "certificate",
                    $"Cannot use {path}: {error.Message} Give a PFX file, or a PEM file with --certificate-key; a password goes in OPMON_CERTIFICATE_PASSWORD."
                )
            );
            return null;
        }
    }

    public static ListenOptions Protect(ListenOptions listener, ServerCertificate? certificate, bool isHttp) =>
        listener.EndPoint is not SecureEndPoint
            ? listener
            : listener.UseHttps(
                new HttpsConnectionAdapterOptions
                {
                    ServerCertificate = certificate!.Own,
                    ServerCertificateChain = certificate.Chain,

                    // Kestrel offers only HTTP by name, and would refuse a client that asks for MQTT.
                    OnAuthenticate = isHttp ? null : (_, tls) => tls.ApplicationProtocols = null,
                }
            );
}
