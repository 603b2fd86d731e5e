using System.Security.Cryptography;
using Microsoft.AspNetCore.Identity;
using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Data;
using OperatorMonitor.Core.Data.Accounts;
using OperatorMonitor.Engine.Validation;

namespace OperatorMonitor.Core.Features.Access;

/// <summary>Lets whoever has the setup link create a new site's first user.</summary>
internal sealed class FirstAdministratorService(MonitorDb db, UserManager<ConsoleUser> users, SetupToken setup)
{
    public async Task<bool> IsNeededAsync() => !await db.Users.AnyAsync();

    public async Task<bool> AcceptsAsync(string? token)
    {
        var isSetupToken = CryptographicOperations.FixedTimeEquals(
            CredentialStore.Hash(token ?? ""),
            CredentialStore.Hash(setup.Value)
        );
        return isSetupToken && await IsNeededAsync();
    }

    public async Task<ConsoleUser> CreateAsync(string? token, string name, string password)
    {
        InvalidInputException.ThrowIfAny(Names.CheckLabel("Name", name.Trim()));

        // The transaction takes the write lock, so two people with the link cannot both be first.
        await using var transaction = await db.Database.BeginTransactionAsync();
        if (!await AcceptsAsync(token))
        {
            throw new RefusedException(
                Refusal.Forbidden,
                "This link has been used, or the server has restarted since it was printed."
            );
        }

        var user = new ConsoleUser { UserName = name.Trim(), Role = Role.Admin };
        var result = await users.CreateAsync(user, password);
        UserService.ThrowIfFailed(result);
        await transaction.CommitAsync();
        return user;
    }
}
