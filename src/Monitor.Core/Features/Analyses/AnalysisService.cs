using System.Text.Json;
using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Data;
using OperatorMonitor.Core.Monitoring;
using OperatorMonitor.Engine.Alarms;
using OperatorMonitor.Engine.Analysis;
using OperatorMonitor.Engine.Validation;

namespace OperatorMonitor.Core.Features.Analyses;

/// <summary>Saved assessments, what is attached to posts and operators, and what follows from it for an operator now.</summary>
internal sealed class AnalysisService(Database database, LiveBoard board, WriterLoop writer)
{
    public static string KindOf(Type type) =>
        type == typeof(HeartAssessment) ? "heart"
        : type == typeof(ResponseAssessment) ? "response"
        : "training";

    public async Task<IReadOnlyList<string>> ListAsync<T>()
        where T : Assessment
    {
        var kind = KindOf(typeof(T));
        await using var db = database.Connect();
        return await db.Assessments.Where(row => row.Kind == kind).Select(row => row.Id).Order().ToListAsync();
    }

    public async Task<T> GetAsync<T>(string id)
        where T : Assessment
    {
        await using var db = database.Connect();
        return await db.Assessments.FindAsync(KindOf(typeof(T)), id.ToLowerInvariant()) is { } row
            ? Read<T>(row)
            : throw NoSuch(id);
    }

    public Task SaveAsync(Actor actor, string id, Assessment assessment)
    {
        actor.Require(Role.Supervisor);
        InvalidInputException.ThrowIfAny(Names.CheckId("id", id).Concat(assessment.Validate()));
        var (kind, key) = (KindOf(assessment.GetType()), Names.Key(id));
        if (assessment is ResponseAssessment && ResponseAssessment.Presets.Contains(key))
        {
            throw new InvalidInputException("id", $"'{key}' is a preset. Choose another name.");
        }

        var post = assessment is HeartAssessment { Post: [_, ..] model }
            ? Names.Key(board.Catalog.RequireModel(model).Value.Activity.Id)
            : null;
        var json = JsonSerializer.Serialize(assessment, assessment.GetType(), ApiJson.Options);
        return writer.RunAsync(batch =>
        {
            if (
                post is not null
                && batch.Db.Assessments.FirstOrDefault(row => row.Post == post && row.Id != key) is { } other
            )
            {
                throw new RefusedException(
                    Refusal.Conflict,
                    $"The assessment '{other.Id}' is attached to that post. Detach it first."
                );
            }

            batch.Db.Assessments.Where(row => row.Kind == kind && row.Id == key).ExecuteDelete();
            batch.Db.Insert(new AssessmentRow(kind, key, post, json, batch.Now, actor.Name));
            batch.Audit(actor, $"Saved the {kind} assessment '{key}'");
        });
    }

    public Task DeleteAsync<T>(Actor actor, string id)
        where T : Assessment
    {
        actor.Require(Role.Supervisor);
        var (kind, key) = (KindOf(typeof(T)), id.ToLowerInvariant());
        return writer.RunAsync(batch =>
        {
            if (typeof(T) == typeof(ResponseAssessment) && batch.Db.Profiles.Any(row => row.Experience == key))
            {
                throw new RefusedException(
                    Refusal.Conflict,
                    "An operator has this as their experience level. Give them another first."
                );
            }

            if (batch.Db.Assessments.Where(row => row.Kind == kind && row.Id == key).ExecuteDelete() == 0)
            {
                throw NoSuch(id);
            }

            batch.Audit(actor, $"Deleted the {kind} assessment '{key}'");
        });
    }

    public Task SaveProfileAsync(Actor actor, string operatorId, OperatorProfile profile)
    {
        actor.Require(Role.Supervisor);
        InvalidInputException.ThrowIfAny(
            TrainingAssessment
                .CheckExams(profile.Exams, fewest: 0)
                .Concat(
                    profile.DeadlineSeconds is > 0 and <= Policy.MaxSeconds
                        ? []
                        :
                        [
                            new Problem(
                                "deadlineSeconds",
                                $"Give a deadline above 0 and up to {Policy.MaxSeconds} seconds."
                            ),
                        ]
                )
        );
        var experience = string.IsNullOrWhiteSpace(profile.Experience)
            ? null
            : profile.Experience.Trim().ToLowerInvariant();
        var exams = JsonSerializer.Serialize(profile.Exams, ApiJson.Options);
        return writer.RunAsync(batch =>
        {
            var number = board.For(actor).Require(batch, operatorId).Number;
            batch.Audit(actor, "Changed an operator's experience or exams", number);
            if (
                experience is not null
                && !ResponseAssessment.Presets.Contains(experience)
                && !batch.Db.Assessments.Any(row => row.Kind == "response" && row.Id == experience)
            )
            {
                throw new InvalidInputException(
                    "experience",
                    $"Give one of {string.Join(", ", ResponseAssessment.Presets)}, or the id of a saved response assessment."
                );
            }

            batch.Db.Profiles.Where(row => row.OperatorId == number).ExecuteDelete();
            batch.Db.Insert(new ProfileRow(number, experience, profile.DeadlineSeconds, exams));
        });
    }

    public async Task<OperatorAnalysis> OfOperatorAsync(Actor actor, string operatorId)
    {
        var (watched, now) = (board.For(actor).Require(operatorId), board.At);
        var (model, post) = (watched.Model, Names.Key(watched.Model.Activity.Id));
        await using var db = database.Connect();
        var profile = OperatorProfile.From(await db.Profiles.FindAsync(watched.Number)) ?? new OperatorProfile();
        var attached = await db.Assessments.FirstOrDefaultAsync(row => row.Post == post);
        var heart = attached is null ? null : Read<HeartAssessment>(attached);
        double? hours = watched.RuleState.Duty == Duty.On ? (now - watched.RuleState.DutySince).TotalHours : null;
        var band = hours is null ? null : heart?.BandAt(hours.Value);

        double? acts = null;
        if (profile.Experience is { } experience && watched.RuleState.CurrentAt(now) is { } reading)
        {
            var chain = ResponseAssessment.Presets.Contains(experience)
                ? new ResponseAssessment { Preset = experience }
                : await GetAsync<ResponseAssessment>(experience);
            chain.Seconds = profile.DeadlineSeconds;
            acts = chain.ActedWhenSlowed(model.MeanSecondsAt(reading.Kr) / model.Totals.Mean);
        }

        return new OperatorAnalysis(
            attached?.Id,
            hours,
            band?.Low,
            band?.High,
            heart?.AdmissibleHep,
            profile,
            acts,
            profile.Exams.Count == 0 ? null : new TrainingAssessment { Exams = profile.Exams }.Solve()
        );
    }

    /// <summary>The members' latest exams added together, then their latest but one, and so on back. Oldest first.</summary>
    public async Task<List<Exam>> ExamsOfCrewAsync(Actor actor, string crew)
    {
        var members = board
            .For(actor)
            .Operators.Where(watched => watched.Assignment.Crew == crew)
            .Select(watched => watched.Number)
            .ToHashSet();
        await using var db = database.Connect();
        return
        [
            .. from row in await db.Profiles.AsNoTracking().ToListAsync()
            where members.Contains(row.OperatorId)
            from exam in Enumerable.Reverse(OperatorProfile.From(row).Exams).Index()
            group exam.Item by exam.Index into round
            orderby round.Key descending
            select new Exam { Correct = round.Sum(exam => exam.Correct), Of = round.Sum(exam => exam.Of) },
        ];
    }

    private static T Read<T>(AssessmentRow row) => JsonSerializer.Deserialize<T>(row.Json, ApiJson.Options)!;

    private static RefusedException NoSuch(string id) =>
        new(Refusal.NotFound, $"There is no saved assessment '{Excerpt.Of(id)}' of this kind.");
}
