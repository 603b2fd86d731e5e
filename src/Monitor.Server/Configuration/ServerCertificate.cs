using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.AspNetCore.Server.Kestrel.Https;
using OperatorMonitor.Engine.Validation;

namespace OperatorMonitor.Server.Configuration;

/// <summary>What the server presents on its TLS addresses.</summary>
/// <param name="Chain">The intermediate certificates, which clients need to be sent.</param>
internal sealed record ServerCertificate(X509Certificate2 Own, X509Certificate2Collection Chain)
{
    public static ServerCertificate? Load(string path, string? keyPath, string? password, List<Problem> problems)
    {
        try
        {
            X509Certificate2Collection pemChain = [];
            pemChain.ImportFromPemFile(path);
            if (pemChain.Count == 0)
            {
                return LoadPfx(path, password);
            }

            return new ServerCertificate(LoadPemWithKey(path, keyPath, password), pemChain);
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

    /// <summary>Turns TLS on if the listener's address asks for it. Such an address always has a certificate.</summary>
    public static ListenOptions UseTlsIfSecure(ListenOptions listener, ServerCertificate? certificate, bool isHttp)
    {
        if (listener.EndPoint is not SecureEndPoint)
        {
            return listener;
        }

        var options = new HttpsConnectionAdapterOptions
        {
            ServerCertificate = certificate!.Own,
            ServerCertificateChain = certificate.Chain,
        };
        if (!isHttp)
        {
            // In the TLS handshake Kestrel offers only HTTP, and would refuse a client that asks for MQTT.
            options.OnAuthenticate = (_, tls) => tls.ApplicationProtocols = null;
        }

        return listener.UseHttps(options);
    }

    private static ServerCertificate LoadPfx(string path, string? password)
    {
        var chain = X509CertificateLoader.LoadPkcs12CollectionFromFile(path, password);
        var own = chain.FirstOrDefault(certificate => certificate.HasPrivateKey);
        if (own is null)
        {
            throw new CryptographicException("It holds no private key.");
        }

        return new ServerCertificate(own, chain);
    }

    private static X509Certificate2 LoadPemWithKey(string path, string? keyPath, string? password)
    {
        using var fromPem = password is null
            ? X509Certificate2.CreateFromPemFile(path, keyPath)
            : X509Certificate2.CreateFromEncryptedPemFile(path, password, keyPath);

        // Windows cannot use a key that was read from PEM until it has been through PKCS #12.
        return X509CertificateLoader.LoadPkcs12(fromPem.Export(X509ContentType.Pkcs12), password: null);
    }
}
