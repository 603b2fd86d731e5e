using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Data;
using OperatorMonitor.Core.Monitoring.Writing;
using OperatorMonitor.Engine.Validation;

namespace OperatorMonitor.Core.Features.Agents;

/// <summary>The newest rejections.</summary>
internal sealed class RejectionLog(Database database)
{
    public const int Kept = 10_000;
    private const int RowsBetweenTrims = 100;
    private const int LongestTopic = 200;

    /// <summary>The topics that this server knows, in the order in which it tries them. Its router sets them.</summary>
    public IReadOnlyList<TopicTemplate> Templates { get; set; } = [];

    /// <param name="topic">Empty where a connection was rejected, and not a message.</param>
    /// <param name="operatorKey">Null unless the topic named a valid id.</param>
    public static void Add(Batch batch, DateTime at, string agent, string topic, string reason, string? operatorKey)
    {
        var rejection = new RejectionRow(
            at,
            Excerpt.Of(agent, Names.MaxLength),
            Excerpt.Of(topic, LongestTopic),
            reason
        )
        {
            OperatorKey = operatorKey,
        };
        var id = batch.Db.Insert(rejection).Id;
        if (topic.Length > 0)
        {
            batch.Room = batch.Room with { LastRejectionAt = at };
        }

        if (id % RowsBetweenTrims == 0)
        {
            batch.Db.Rejections.Where(row => row.Id <= id - Kept).ExecuteDelete();
        }
    }

    public async Task<Page<RejectionView>> ListAsync(PageRequest page)
    {
        var before = Cursor.Number(page) ?? long.MaxValue;
        await using var db = database.Connect();
        var rows = await db
            .Rejections.AsNoTracking()
            .Where(row => row.Id < before)
            .OrderByDescending(row => row.Id)
            .Take(page.Limit + 1)
            .ToListAsync();
        return Cursor
            .Page(rows, page, row => row.Id)
            .Select(row => new RejectionView(row.At, row.Agent, row.Topic, row.Reason));
    }
}
