using System.Collections.Immutable;
using System.Text.Json;
using NodaTime;
using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Data;
using OperatorMonitor.Engine.Alarms;
using OperatorMonitor.Engine.CheckIns;
using OperatorMonitor.Engine.Models;
using OperatorMonitor.Engine.Shifts;
using OperatorMonitor.Engine.Validation;

namespace OperatorMonitor.Core.Site;

/// <summary>What the writer keeps in memory about the site, as opposed to its operators: models, policies and crews at their newest revision, and so on.</summary>
internal sealed record SiteCatalog
{
    /// <summary>The key of what a site has only one of.</summary>
    public const string SiteKey = "site";
    public static readonly string DefaultModelId = BuiltInModels.RadioMonitoring.Id;

    public ImmutableSortedDictionary<string, Versioned<PerformanceModel>> Models { get; private init; } =
        Empty<PerformanceModel>();

    public ImmutableSortedDictionary<string, Versioned<Policy>> Policies { get; private init; } = Empty<Policy>();

    public ImmutableSortedDictionary<string, Versioned<Crew>> Crews { get; private init; } = Empty<Crew>();

    public ImmutableSortedDictionary<string, ChannelView> Channels { get; init; } =
        ImmutableSortedDictionary<string, ChannelView>.Empty;

    /// <summary>With a site's own broker: all that was published before this time has been taken in.</summary>
    public DateTime? HeardAt { get; init; }

    /// <summary>Set while the site's own broker is lost, or its queue is being worked off.</summary>
    public DateTime? UnheardSince { get; init; }

    public ImmutableList<Handover> UnsignedHandovers { get; init; } = [];

    public CheckInMapping CheckInMapping { get; private init; } = new();

    public PrivacySettings Privacy { get; private init; } = new();

    /// <summary>When a message of a signed-in agent was last rejected, in this run.</summary>
    public DateTime? LastRejectionAt { get; init; }

    public ShiftCalendar Calendar { get; private init; } = CalendarOf([], DateTimeZone.Utc);

    private ImmutableList<(DateTime From, Schedule Schedule)> Schedules { get; init; } = [];

    private DateTimeZone DefaultZone { get; init; } = DateTimeZone.Utc;

    /// <summary>The time before the site existed, which only imported logs reach, follows the first schedule that an administrator saved.</summary>
    public static ShiftCalendar CalendarOf(
        IReadOnlyList<(DateTime From, Schedule Schedule)> schedules,
        DateTimeZone defaultZone
    ) =>
        new(
            [
                (DateTime.MinValue, schedules.Take(2).Select(entry => entry.Schedule).LastOrDefault(Schedule.Default)),
                .. schedules,
            ],
            defaultZone
        );

    /// <summary>Gives a new site the built-in models and the default policy and schedule. Call it inside a transaction.</summary>
    public static void Seed(MonitorDb db, DateTime now)
    {
        if (db.Revisions.Any())
        {
            return;
        }

        db.Revisions.AddRange(
            BuiltInModels.All.Select(model => new Revision(RevisionKind.Model, model.Id, now, null, model.ToJson()))
        );
        db.Revisions.Add(
            new Revision(
                RevisionKind.Policy,
                Policy.DefaultId,
                now,
                null,
                JsonSerializer.Serialize(new Policy(), JsonSerializerOptions.Web)
            )
        );
        db.Revisions.Add(
            new Revision(
                RevisionKind.Schedule,
                SiteKey,
                now,
                null,
                JsonSerializer.Serialize(Schedule.Default, JsonSerializerOptions.Web)
            )
        );
        db.SaveChanges();
    }

    public static SiteCatalog Load(MonitorDb db, DateTimeZone? defaultZone = null)
    {
        var newest = db.Revisions.GroupBy(row => new { row.Kind, row.Key }).Select(group => group.Max(row => row.Id));
        var empty = new SiteCatalog
        {
            DefaultZone = defaultZone ?? DateTimeZone.Utc,
            Channels = db
                .Channels.AsNoTracking()
                .ToImmutableSortedDictionary(row => row.Id, ChannelView.From, StringComparer.Ordinal),
            UnsignedHandovers =
            [
                .. db.Handovers.AsNoTracking().Where(row => row.SignedAt == null).OrderBy(row => row.Id),
            ],
        };
        return db
            .Revisions.AsNoTracking()
            .Where(row => newest.Contains(row.Id) || row.Kind == RevisionKind.Schedule)
            .OrderBy(row => row.Id)
            .AsEnumerable()
            .Aggregate(empty, (catalog, row) => catalog.With(row));
    }

    public SiteCatalog With(Revision revision) =>
        revision.Kind switch
        {
            RevisionKind.Model => this with
            {
                Models = Revise(Models, revision, json => new PerformanceModel(ActivityModel.FromJson(json))),
            },
            RevisionKind.Policy => this with { Policies = Revise(Policies, revision, Policy.FromJson) },
            RevisionKind.Schedule when Schedules.Add((revision.At, Schedule.FromJson(revision.Json!))) is var all =>
                this with
                {
                    Schedules = all,
                    Calendar = CalendarOf(all, DefaultZone),
                },
            RevisionKind.CheckInMapping => this with
            {
                CheckInMapping = JsonSerializer.Deserialize<CheckInMapping>(revision.Json!, JsonSerializerOptions.Web)!,
            },
            RevisionKind.Privacy => this with
            {
                Privacy = JsonSerializer.Deserialize<PrivacySettings>(revision.Json!, JsonSerializerOptions.Web)!,
            },
            _ => this with
            {
                Crews = Revise(Crews, revision, json =>
                    JsonSerializer.Deserialize<Crew>(json, JsonSerializerOptions.Web)!
                ),
            },
        };

    public Versioned<PerformanceModel> RequireModel(string id) => Require(Models, "model", id);

    public Versioned<Policy> RequirePolicy(string id) => Require(Policies, "policy", id);

    public Versioned<Crew> RequireCrew(string name) => Require(Crews, "crew", name);

    /// <summary>Fills in what applies: the operator's own model and policy, or else the crew's, or else the defaults.</summary>
    public (Assignment Assignment, ModelAndPolicy ModelAndPolicy) Resolve(Assignment wanted)
    {
        var crew = wanted.Crew is null ? null : RequireCrew(wanted.Crew).Value;
        var policyId = Names.Key(wanted.OwnPolicy ?? crew?.Policy ?? Policy.DefaultId);
        var (model, policy) = RequireCompatible(wanted.OwnModel ?? crew?.Model, policyId);
        return (
            wanted with
            {
                Crew = crew?.Name,
                Policy = policyId,
                ModelRevision = model.Revision,
                PolicyRevision = policy.Revision,
            },
            new ModelAndPolicy(model.Value, policy.Value)
        );
    }

    /// <summary>A model and a policy, null standing for the default, provided that together they do not alarm on a fresh operator.</summary>
    public (Versioned<PerformanceModel> Model, Versioned<Policy> Policy) RequireCompatible(
        string? modelId,
        string? policyId
    )
    {
        var (model, policy) = (RequireModel(modelId ?? DefaultModelId), RequirePolicy(policyId ?? Policy.DefaultId));
        InvalidInputException.ThrowIfAny(policy.Value.ValidateFor(model.Value));
        return (model, policy);
    }

    private static ImmutableSortedDictionary<string, Versioned<T>> Empty<T>() =>
        ImmutableSortedDictionary.Create<string, Versioned<T>>(StringComparer.Ordinal);

    private static ImmutableSortedDictionary<string, Versioned<T>> Revise<T>(
        ImmutableSortedDictionary<string, Versioned<T>> items,
        Revision revision,
        Func<string, T> read
    ) =>
        revision.Json is null
            ? items.Remove(revision.Key)
            : items.SetItem(revision.Key, new Versioned<T>(revision.Id, read(revision.Json)));

    private static Versioned<T> Require<T>(
        ImmutableSortedDictionary<string, Versioned<T>> items,
        string kind,
        string id
    ) =>
        items.TryGetValue(Names.Key(id), out var found)
            ? found
            : throw new RefusedException(
                Refusal.NotFound,
                $"There is no {kind} '{Excerpt.Of(id)}'. "
                    + (
                        items.IsEmpty
                            ? "Create it first."
                            : $"Create it first, or use one of: {string.Join(", ", items.Keys.Take(20))}."
                    )
            );
}
