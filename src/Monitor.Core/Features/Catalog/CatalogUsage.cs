using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Data.People;
using OperatorMonitor.Core.Monitoring.Writing;
using OperatorMonitor.Core.Site;
using OperatorMonitor.Engine.Alarms;
using OperatorMonitor.Engine.Validation;

namespace OperatorMonitor.Core.Features.Catalog;

/// <summary>Refuses to delete a model, policy or crew that does not exist, or that something still uses.</summary>
internal static class CatalogUsage
{
    public static void RequireUnusedModel(Batch batch, string id)
    {
        batch.Catalog.RequireModel(id);
        var key = Names.Key(id);
        var byDefault = EveryoneElse(isDefault: key == SiteCatalog.DefaultModelId);
        var crews = CrewsWhere(batch, crew => crew.Model == key);
        var operators = OperatorsWhere(batch, assignment => assignment.OwnModel == key);
        var assessments = batch
            .Db.Assessments.Where(row => row.Post == key)
            .Select(row => "the HEART assessment " + row.Id);
        var desks = DesksWhere(batch, desk => desk.Model == key);
        RequireNoUses("model", [.. byDefault, .. crews, .. desks, .. operators, .. assessments]);
    }

    public static void RequireUnusedPolicy(Batch batch, string id)
    {
        batch.Catalog.RequirePolicy(id);
        var key = Names.Key(id);
        var byDefault = EveryoneElse(isDefault: key == Policy.DefaultId);
        var crews = CrewsWhere(batch, crew => crew.Policy == key);
        var operators = OperatorsWhere(batch, assignment => assignment.OwnPolicy == key);
        var desks = DesksWhere(batch, desk => desk.Policy == key);
        RequireNoUses("policy", [.. byDefault, .. crews, .. desks, .. operators]);
    }

    public static void RequireUnusedCrew(Batch batch, string name)
    {
        var crew = batch.Catalog.RequireCrew(name).Value;
        var key = Names.Key(crew.Name);
        var channels = batch
            .Catalog.Channels.Values.Where(channel =>
                channel.Settings.Crews is { } crews && crews.Any(other => Names.Key(other) == key)
            )
            .Select(channel => $"the channel {channel.Id}");
        var users = batch
            .Db.Users.AsEnumerable()
            .Where(user => user.Crews.Contains(key))
            .Select(user => $"the user {user.UserName}");
        var tokens = batch
            .Db.ApiTokens.AsEnumerable()
            .Where(token => token.Crews.Contains(key))
            .Select(token => $"the token {token.Name}");
        var members = OperatorsWhere(batch, assignment => assignment.Crew == crew.Name);
        var desks = DesksWhere(batch, desk => desk.Crew == key);
        RequireNoUses("crew", [.. channels, .. desks, .. users, .. tokens, .. members]);
    }

    private static string[] EveryoneElse(bool isDefault) => isDefault ? ["everyone who has no other"] : [];

    private static IEnumerable<string> CrewsWhere(Batch batch, Func<Crew, bool> usesIt)
    {
        var crews = batch.Catalog.Crews.Values.Select(crew => crew.Value);
        return crews.Where(usesIt).Select(crew => $"the crew {crew.Name}");
    }

    private static IEnumerable<string> DesksWhere(Batch batch, Func<Desk, bool> usesIt)
    {
        var desks = batch.Catalog.Desks.Values.Select(desk => desk.Value);
        return desks.Where(usesIt).Select(desk => $"the desk {desk.Name}");
    }

    private static IEnumerable<string> OperatorsWhere(Batch batch, Func<Assignment, bool> usesIt)
    {
        var assignments = batch.Operators.All().Select(watched => watched.Assignment);
        return assignments.Where(usesIt).Select(assignment => assignment.Name);
    }

    /// <param name="uses">Whoever uses it, in the words of the refusal.</param>
    private static void RequireNoUses(string kind, List<string> uses)
    {
        if (uses.Count == 0)
        {
            return;
        }

        var otherCount = uses.Count - 1;
        var others = otherCount > 0 ? $" and {otherCount} more" : "";
        throw new RefusedException(
            Refusal.Conflict,
            $"This {kind} is in use by {uses[0]}{others}, so it cannot be deleted. Change that first."
        );
    }
}
