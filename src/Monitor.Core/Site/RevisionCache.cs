using System.Collections.Concurrent;
using OperatorMonitor.Core.Data;
using OperatorMonitor.Core.Data.People;
using OperatorMonitor.Engine.Alarms;
using OperatorMonitor.Engine.Models;

namespace OperatorMonitor.Core.Site;

/// <summary>Past models and policies, each read and reduced once. A committed revision never changes.</summary>
internal sealed class RevisionCache(Database database)
{
    private readonly ConcurrentDictionary<int, PerformanceModel> models = new();
    private readonly ConcurrentDictionary<(int Model, int Policy), ModelAndPolicy> pairs = new();

    public ModelAndPolicy ModelAndPolicyOf(Assignment assignment) =>
        pairs.GetOrAdd(
            (assignment.ModelRevision, assignment.PolicyRevision),
            static (key, cache) => new ModelAndPolicy(cache.Model(key.Model), Policy.FromJson(cache.Json(key.Policy))),
            this
        );

    private PerformanceModel Model(int revision) =>
        models.GetOrAdd(revision, _ => new PerformanceModel(ActivityModel.FromJson(Json(revision))));

    private string Json(int revision)
    {
        using var db = database.Connect();
        return db.Revisions.Where(row => row.Id == revision).Select(row => row.Json!).Single();
    }
}
