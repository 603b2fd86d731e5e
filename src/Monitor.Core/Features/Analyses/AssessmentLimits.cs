using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Monitoring;
using OperatorMonitor.Core.Monitoring.Writing;
using OperatorMonitor.Core.Site;
using OperatorMonitor.Engine.Validation;

namespace OperatorMonitor.Core.Features.Analyses;

/// <summary>Keeps someone who is limited to crews from changing an assessment that applies to anyone else.</summary>
internal static class AssessmentLimits
{
    /// <param name="post">The key of the model that an assessment is, or would be, attached to. Null for none.</param>
    public static void RequireOwnPost(Batch batch, Actor actor, string? post)
    {
        if (post is null || !actor.IsLimited)
        {
            return;
        }

        var otherCrews = batch.Catalog.Crews.Values.Where(crew => !actor.Sees(crew.Value.Name));
        var modelsOfCrews = otherCrews.Select(crew => crew.Value.Model ?? SiteCatalog.DefaultModelId);
        var modelsOfOperators = HiddenOperators(batch, actor).Select(watched => watched.Model.Activity.Id);
        if (modelsOfCrews.Concat(modelsOfOperators).Any(model => Names.Key(model) == post))
        {
            throw new RefusedException(
                Refusal.Forbidden,
                $"The model '{post}' is used outside your crews, so its assessment is not yours to change. Save yours under another name and without that post, or ask an administrator."
            );
        }
    }

    /// <param name="experience">The key of a response assessment.</param>
    public static void RequireOwnExperience(Batch batch, Actor actor, string experience)
    {
        if (!actor.IsLimited)
        {
            return;
        }

        var profiles = batch.Db.Profiles.Where(row => row.Experience == experience);
        var numbers = profiles.Select(row => row.OperatorId).ToHashSet();
        if (HiddenOperators(batch, actor).Any(watched => numbers.Contains(watched.Number)))
        {
            throw new RefusedException(
                Refusal.Forbidden,
                $"'{experience}' is the experience level of someone outside your crews, so it is not yours to change. Save yours under another name, or ask an administrator."
            );
        }
    }

    private static IEnumerable<WatchedOperator> HiddenOperators(Batch batch, Actor actor) =>
        batch.Operators.All().Where(watched => !actor.Sees(watched.Assignment.Crew));
}
