using System.Text.Json;
using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Data;
using OperatorMonitor.Core.Monitoring;
using OperatorMonitor.Core.Site;
using OperatorMonitor.Engine.Alarms;
using OperatorMonitor.Engine.Models;
using OperatorMonitor.Engine.Validation;

namespace OperatorMonitor.Core.Features.Catalog;

/// <summary>Saves models, policies and crews as new revisions, and puts them in force in the same commit.</summary>
internal sealed class CatalogService(WriterLoop writer, LiveBoard board, Database database)
{
    public IReadOnlyList<PerformanceModel> Models => [.. board.Catalog.Models.Values.Select(model => model.Value)];

    public IReadOnlyList<(string Id, Policy Policy)> Policies =>
        [.. board.Catalog.Policies.Select(policy => (policy.Key, policy.Value.Value))];

    public IReadOnlyList<Crew> Crews => [.. board.Catalog.Crews.Values.Select(crew => crew.Value)];

    public Task SaveModelAsync(Actor actor, ActivityModel model)
    {
        InvalidInputException.ThrowIfAny(model.Validate());
        return ReviseAsync(actor, RevisionKind.Model, model.Id, model.ToJson());
    }

    public Task DeleteModelAsync(Actor actor, string id) => ReviseAsync(actor, RevisionKind.Model, id, null, batch =>
        {
            batch.Catalog.RequireModel(id);
            var key = Names.Key(id);
            RequireUnused(
                "model",
                Users(
                        batch,
                        key == SiteCatalog.DefaultModelId,
                        crew => crew.Model == key,
                        assignment => assignment.OwnModel == key
                    )
                    .Concat(
                        batch
                            .Db.Assessments.Where(row => row.Post == key)
                            .Select(row => "the HEART assessment " + row.Id)
                    )
            );
        });

    /// <summary>The newest 50, newest first.</summary>
    public async Task<IReadOnlyList<ModelVersion>> VersionsAsync(string modelId)
    {
        var key = Names.Key(board.Catalog.RequireModel(modelId).Value.Activity.Id);
        await using var db = database.Connect();
        var versions = db
            .Revisions.AsNoTracking()
            .Where(row => row.Kind == RevisionKind.Model && row.Key == key && row.Json != null);
        var count = await versions.CountAsync();
        return
        [
            .. (await versions.OrderByDescending(row => row.Id).Take(50).ToListAsync()).Select(
                (row, index) => new ModelVersion(count - index, row.At, row.By, ActivityModel.FromJson(row.Json!))
            ),
        ];
    }

    public Task SavePolicyAsync(Actor actor, string id, Policy policy)
    {
        InvalidInputException.ThrowIfAny(Names.CheckId("id", id).Concat(policy.Validate()));
        return ReviseAsync(
            actor,
            RevisionKind.Policy,
            id,
            JsonSerializer.Serialize(policy, JsonSerializerOptions.Web),
            batch =>
                InvalidInputException.ThrowIfAny(
                    policy.ValidateFor(batch.Catalog.RequireModel(SiteCatalog.DefaultModelId).Value)
                )
        );
    }

    public Task DeletePolicyAsync(Actor actor, string id) => ReviseAsync(actor, RevisionKind.Policy, id, null, batch =>
        {
            batch.Catalog.RequirePolicy(id);
            var key = Names.Key(id);
            RequireUnused(
                "policy",
                Users(
                    batch,
                    key == Policy.DefaultId,
                    crew => crew.Policy == key,
                    assignment => assignment.OwnPolicy == key
                )
            );
        });

    public Task SaveCrewAsync(Actor actor, Crew crew)
    {
        InvalidInputException.ThrowIfAny(Names.CheckLabel("name", crew.Name.Trim()));
        crew = new Crew(crew.Name.Trim(), KeyOrNull("model", crew.Model), KeyOrNull("policy", crew.Policy));
        return ReviseAsync(
            actor,
            RevisionKind.Crew,
            crew.Name,
            JsonSerializer.Serialize(crew, JsonSerializerOptions.Web)
        );
    }

    public Task DeleteCrewAsync(Actor actor, string name) => ReviseAsync(actor, RevisionKind.Crew, name, null, batch =>
        {
            var crew = batch.Catalog.RequireCrew(name).Value.Name;
            RequireUnused(
                "crew",
                batch
                    .Catalog.Channels.Values.Where(channel =>
                        channel.Settings.Crews?.Any(other => Names.Key(other) == Names.Key(crew)) == true
                    )
                    .Select(channel => $"the channel {channel.Id}")
                    .Concat(
                        batch
                            .Db.Users.AsEnumerable()
                            .Where(user => user.Crews.Contains(Names.Key(crew)))
                            .Select(user => $"the user {user.UserName}")
                    )
                    .Concat(
                        batch
                            .Db.ApiTokens.AsEnumerable()
                            .Where(token => token.Crews.Contains(Names.Key(crew)))
                            .Select(token => $"the token {token.Name}")
                    )
                    .Concat(
                        batch
                            .Operators.All()
                            .Where(watched => watched.Assignment.Crew == crew)
                            .Select(watched => watched.Assignment.Name)
                    )
            );
        });

    /// <summary>Changes all of them or none.</summary>
    public Task AssignAsync(Actor actor, IReadOnlyList<string> operatorIds, OperatorChange change)
    {
        actor.Require(Role.Admin);
        if (change.Name?.Trim() is [_, ..] given)
        {
            InvalidInputException.ThrowIfAny(
                operatorIds.Count > 1
                    ? [new Problem("name", "Name one operator at a time.")]
                    : Names.CheckLabel("name", given)
            );
        }

        var (crew, model, policy) = (
            KeyOrNull("crew", change.Crew),
            KeyOrNull("model", change.Model),
            KeyOrNull("policy", change.Policy)
        );
        return writer.RunAsync(batch =>
        {
            foreach (var watched in operatorIds.Select(batch.Operators.Require))
            {
                var old = watched.Assignment;
                var wanted = old with
                {
                    Name = change.Name?.Trim() switch
                    {
                        null => old.Name,
                        "" => watched.Id.Text,
                        var name => name,
                    },
                    Crew = change.Crew is null ? old.Crew : crew,
                    OwnModel = change.Model is null ? old.OwnModel : model,
                    OwnPolicy = change.Policy is null ? old.OwnPolicy : policy,
                };
                Assign(batch, watched, wanted, actor.Name);
                batch.Audit(actor, "Changed an operator's name, crew, model or policy", watched.Number);
            }
        });
    }

    private static string? KeyOrNull(string path, string? name)
    {
        if (string.IsNullOrWhiteSpace(name))
        {
            return null;
        }

        InvalidInputException.ThrowIfAny(Names.CheckLabel(path, name.Trim()));
        return Names.Key(name);
    }

    private static IEnumerable<string> Users(
        Batch batch,
        bool isDefault,
        Func<Crew, bool> crewHasIt,
        Func<Assignment, bool> operatorHasIt
    ) =>
        (isDefault ? ["everyone who has no other"] : Array.Empty<string>())
            .Concat(
                batch
                    .Catalog.Crews.Values.Where(crew => crewHasIt(crew.Value))
                    .Select(crew => $"the crew {crew.Value.Name}")
            )
            .Concat(
                batch
                    .Operators.All()
                    .Where(watched => operatorHasIt(watched.Assignment))
                    .Select(watched => watched.Assignment.Name)
            );

    private static void RequireUnused(string kind, IEnumerable<string> users)
    {
        if (users.ToList() is [var first, ..] all)
        {
            throw new RefusedException(
                Refusal.Conflict,
                $"This {kind} is in use by {first}{(all.Count > 1 ? $" and {all.Count - 1} more" : "")}, so it cannot be deleted. Change that first."
            );
        }
    }

    /// <param name="json">Null deletes it.</param>
    public Task ReviseAsync(Actor actor, RevisionKind kind, string id, string? json, Action<Batch>? check = null)
    {
        actor.Require(Role.Admin);
        var key = KeyOrNull("id", id) ?? "";
        return writer.RunAsync(batch =>
        {
            check?.Invoke(batch);
            if (
                batch
                    .Db.Revisions.Where(row => row.Kind == kind && row.Key == key)
                    .OrderByDescending(row => row.Id)
                    .Select(row => row.Json)
                    .FirstOrDefault() == json
            )
            {
                return;
            }

            // A refusal from here on rolls the revision back.
            batch.Catalog = batch.Catalog.With(batch.Db.Insert(new Revision(kind, key, batch.Now, actor.Name, json)));
            batch.Audit(
                actor,
                $"{(json is null ? "Deleted" : "Saved")} the {ApiJson.Word(kind)} {(kind > RevisionKind.Crew ? "settings" : $"'{key}'")}"
            );
            batch.Catalog.RequireCompatible(null, null);
            foreach (var (_, crew) in batch.Catalog.Crews.Values)
            {
                batch.Catalog.RequireCompatible(crew.Model, crew.Policy);
            }

            foreach (var watched in batch.Operators.All())
            {
                Assign(batch, watched, watched.Assignment, actor.Name);
            }
        });
    }

    /// <summary>Journals the assignment if it, or what it resolves to, is new, and judges the current reading by it.</summary>
    private static void Assign(Batch batch, WatchedOperator watched, Assignment wanted, string by)
    {
        var (resolved, modelAndPolicy) = batch.Catalog.Resolve(wanted);
        if (resolved == watched.Assignment)
        {
            return;
        }

        var assignment = resolved with { Id = 0, At = batch.Now, By = by };

        // EF writes the new id into the row that it is given, so it gets a copy.
        batch.Db.Assignments.Add(assignment with { });
        if (assignment.Crew != watched.Assignment.Crew)
        {
            batch.Events.MovedCrew.Add(watched.Id);
        }

        batch.ApplyRule(watched with { Assignment = assignment }, new AlarmRuleInput.Reassigned(modelAndPolicy));
    }
}
