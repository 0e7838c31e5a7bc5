using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text;
using Bridge.Waveforms;
using Microsoft.AspNetCore.Http;

namespace Bridge.DeviceGateway.Security;

/// <summary>A folder with the gateway's certificate, its key and the token. Clients get a copy without the key.</summary>
internal sealed class Credentials
{
    public const string CertificateFile = "gateway.crt";
    public const string KeyFile = "gateway.key";
    public const string TokenFile = "token";

    private const string Bearer = "Bearer ";
    private const int ShortestToken = 20;
    private const string Remedy = "Make the folder with 'becbridge credentials'.";

    private readonly string _folder;

    private Credentials(string folder, string token) => (_folder, Token) = (folder, token);

    public string Token { get; }

    public static Credentials Load(string folder)
    {
        string path = Path.Combine(folder, TokenFile);
        string token = InputFile.ReadText(path).Trim();
        return token.Length >= ShortestToken && token.All(character => character is > ' ' and <= '~')
            ? new Credentials(folder, token)
            : throw new InputException($"{path}: a token is one word of at least {ShortestToken} ASCII characters. {Remedy}");
    }

    /// <summary>Makes a token, and a self-signed certificate for the given names and for loopback. Overwrites nothing.</summary>
    public static Credentials Create(string folder, IEnumerable<string> hosts, TimeProvider clock)
    {
        string[] paths = [Path.Combine(folder, KeyFile), Path.Combine(folder, TokenFile), Path.Combine(folder, CertificateFile)];
        if (paths.FirstOrDefault(Path.Exists) is { } taken)
        {
            throw new InputException($"{taken}: already there, and replacing it would lock its clients out. Choose an empty folder.");
        }

        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest("CN=becbridge gateway", key, HashAlgorithmName.SHA256);
        request.CertificateExtensions.Add(AlternativeNames([.. hosts, "localhost", "127.0.0.1", "::1"]));
        request.CertificateExtensions.Add(new X509EnhancedKeyUsageExtension([new Oid("1.3.6.1.5.5.7.3.1", "TLS server")], critical: false));
        using var certificate = request.CreateSelfSigned(clock.GetUtcNow().AddDays(-1), clock.GetUtcNow().AddYears(10));

        AtomicFile.PrepareFolder(folder);
        WriteSecret(paths[0], key.ExportPkcs8PrivateKeyPem());
        WriteSecret(paths[1], RandomNumberGenerator.GetHexString(64, lowercase: true));
        AtomicFile.WriteText(paths[2], certificate.ExportCertificatePem() + "\n");
        return Load(folder);
    }

    /// <summary>Whether the request carries the token. Compares in constant time.</summary>
    public bool Accepts(HttpRequest request) => request.Headers.Authorization is [{ } header]
        && header.StartsWith(Bearer, StringComparison.OrdinalIgnoreCase)
        && CryptographicOperations.FixedTimeEquals(
            SHA256.HashData(Encoding.UTF8.GetBytes(header[Bearer.Length..])), SHA256.HashData(Encoding.UTF8.GetBytes(Token)));

    /// <summary>The certificate that a client trusts.</summary>
    public X509Certificate2 LoadCertificate() => Parse(() => X509Certificate2.CreateFromPem(Read(CertificateFile)));

    public X509Certificate2 LoadCertificateWithKey() => Parse(() =>
    {
        // Windows cannot serve TLS with a key that was read from PEM.
        using var pem = X509Certificate2.CreateFromPem(Read(CertificateFile), Read(KeyFile));
        return X509CertificateLoader.LoadPkcs12(pem.Export(X509ContentType.Pkcs12), password: null);
    });

    private static X509Extension AlternativeNames(string[] hosts)
    {
        var names = new SubjectAlternativeNameBuilder();
        foreach (string host in hosts.Distinct(StringComparer.OrdinalIgnoreCase))
        {
            if (IPAddress.TryParse(host, out var address))
            {
                names.AddIpAddress(address);
            }
            else
            {
                names.AddDnsName(Uri.CheckHostName(host) == UriHostNameType.Dns
                    ? host
                    : throw new InputException($"{Spelling.Quote(host)} is not a host name or address. Give it with no scheme or port."));
            }
        }

        return names.Build();
    }

    private static void WriteSecret(string path, string text) => AtomicFile.Write(path, stream =>
    {
        if (!OperatingSystem.IsWindows())
        {
            File.SetUnixFileMode(((FileStream)stream).SafeFileHandle, UnixFileMode.UserRead | UnixFileMode.UserWrite);
        }

        stream.Write(Encoding.ASCII.GetBytes(text + "\n"));
    });

    private string Read(string file) => InputFile.ReadText(Path.Combine(_folder, file));

    private X509Certificate2 Parse(Func<X509Certificate2> parse)
    {
        try
        {
            return parse();
        }
        catch (Exception error) when (error is CryptographicException or ArgumentException)
        {
            throw new InputException($"{_folder}: the certificate or its key cannot be used ({error.Message}). {Remedy}", error);
        }
    }
}
