using System.Security.Cryptography;
using System.Text;
using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Data;
using OperatorMonitor.Engine.Validation;

namespace OperatorMonitor.Core.Features.Access;

/// <summary>
/// Agents' passwords and programs' tokens. They are long and random, so a fast hash guards them and a thousand
/// agents can sign in at once. Nothing is cached: what a command adds beside the server counts at once.
/// </summary>
internal sealed class CredentialStore(Database database, TimeProvider clock)
{
    /// <summary>Letters and digits only, so that it is safe in a shell, a URL and a double click. About 190 bits.</summary>
    public static string NewSecret() =>
        RandomNumberGenerator.GetString("abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789", 32);

    public static byte[] Hash(string secret) => SHA256.HashData(Encoding.UTF8.GetBytes(secret));

    public Task<string> CreateAgentAsync(
        string name,
        OperatorPattern operators,
        Actor? by = null,
        bool readsState = false
    ) =>
        CreateAsync(by, "agent", name, NewSecret(), (_, key, hash) =>
            new AgentRow(key, name.Trim(), operators.ToString(), hash, clock.Now()) { ReadsState = readsState }
        );

    public Task<string> CreateTokenAsync(string name, Role role, params IReadOnlyList<string> crews) =>
        CreateAsync(null, "token", name, $"opmon_{NewSecret()}", (db, key, hash) =>
            new ApiTokenRow(key, name.Trim(), role, hash, clock.Now()) { Crews = UserService.CrewKeys(db, role, crews) }
        );

    public async Task<List<AgentRow>> AgentsAsync()
    {
        await using var db = database.Connect();
        return await db.Agents.AsNoTracking().OrderBy(row => row.Key).ToListAsync();
    }

    public async Task<string> RotateAgentAsync(string name, Actor? by = null)
    {
        var secret = NewSecret();
        var hash = Hash(secret);
        await ChangeAsync(by, "Gave a new password to", "agent", name, (db, key) =>
            db
                .Agents.Where(row => row.Key == key)
                .ExecuteUpdateAsync(set => set.SetProperty(row => row.SecretHash, hash))
        );
        return secret;
    }

    public Task RevokeAgentAsync(string name, Actor? by = null) =>
        ChangeAsync(by, "Revoked", "agent", name, (db, key) =>
            db.Agents.Where(row => row.Key == key).ExecuteDeleteAsync()
        );

    public async Task<List<ApiTokenRow>> TokensAsync()
    {
        await using var db = database.Connect();
        return await db.ApiTokens.AsNoTracking().OrderBy(row => row.Key).ToListAsync();
    }

    public Task RevokeTokenAsync(string name) =>
        ChangeAsync(null, "Revoked", "token", name, (db, key) =>
            db.ApiTokens.Where(row => row.Key == key).ExecuteDeleteAsync()
        );

    public async Task<AgentIdentity?> FindAgentAsync(string? name, string? password)
    {
        if (name is null || password is null || Names.CheckLabel("name", name.Trim()).Any())
        {
            return null;
        }

        var key = Names.Key(name);
        await using var db = database.Connect();
        var agent = await db.Agents.AsNoTracking().FirstOrDefaultAsync(row => row.Key == key);
        return agent is not null && CryptographicOperations.FixedTimeEquals(agent.SecretHash, Hash(password))
            ? new AgentIdentity(
                agent.Name,
                OperatorPattern.Parse(agent.Operators),
                Convert.ToHexString(agent.SecretHash),
                agent.ReadsState
            )
            : null;
    }

    public async Task<ApiTokenRow?> FindTokenAsync(string secret)
    {
        var hash = Hash(secret);
        await using var db = database.Connect();
        return await db.ApiTokens.AsNoTracking().FirstOrDefaultAsync(row => row.SecretHash == hash);
    }

    private void Audit(MonitorDb db, Actor? by, string action) =>
        db.Insert(new AuditRow(clock.Now(), (by ?? Actor.CommandLine).Name, action));

    private async Task ChangeAsync(
        Actor? by,
        string deed,
        string kind,
        string name,
        Func<MonitorDb, string, Task<int>> change
    )
    {
        InvalidInputException.ThrowIfAny(Names.CheckLabel("name", name.Trim()));
        await using var db = database.Connect();
        if (await change(db, Names.Key(name)) == 0)
        {
            throw new RefusedException(
                Refusal.NotFound,
                $"There is no {kind} '{name.Trim()}'. `opmon {kind} list` names them."
            );
        }

        Audit(db, by, $"{deed} the {kind} '{name.Trim()}'");
    }

    private async Task<string> CreateAsync<T>(
        Actor? by,
        string kind,
        string name,
        string secret,
        Func<MonitorDb, string, byte[], T> row
    )
        where T : class
    {
        InvalidInputException.ThrowIfAny(Names.CheckLabel("name", name.Trim()));
        var key = Names.Key(name);
        await using var db = database.Connect();
        await using var transaction = await db.Database.BeginTransactionAsync();
        if (await db.FindAsync<T>(key) is not null)
        {
            throw new RefusedException(
                Refusal.Conflict,
                $"The {kind} '{name.Trim()}' exists already. Choose another name."
            );
        }

        db.Add(row(db, key, Hash(secret)));
        Audit(db, by, $"Created the {kind} '{name.Trim()}'");
        await transaction.CommitAsync();
        return secret;
    }
}
