using System.Security.Cryptography;
using OperatorMonitor.Core.Data.People;
using OperatorMonitor.Core.Features.Access;

namespace OperatorMonitor.Core.Features.CheckIns;

/// <summary>The short code with which someone says at a desk that it is them. It comes and goes with their link.</summary>
internal static class DeskCodes
{
    public const int MostAttempts = 5;
    public static readonly TimeSpan LockedFor = TimeSpan.FromMinutes(15);
    private const int Digits = 6;

    public static string New() => RandomNumberGenerator.GetString("0123456789", Digits);

    /// <summary>Spaces in what was typed do not matter. The link's hash keeps two equal codes from looking alike.</summary>
    public static byte[] Hash(byte[] linkHash, string code) =>
        CredentialStore.Hash(Convert.ToHexString(linkHash) + string.Concat(code.Where(char.IsAsciiDigit)));

    /// <summary>Null unless it is locked now. After a lock, one more wrong code locks it again.</summary>
    public static DateTime? LockedUntil(CheckInLinkRow link, DateTime now)
    {
        var until = link.LastWrongCodeAt + LockedFor;
        return link.WrongCodes >= MostAttempts && until > now ? until : null;
    }
}
