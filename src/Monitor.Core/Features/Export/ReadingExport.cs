using System.Globalization;
using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Data;
using OperatorMonitor.Core.Monitoring;
using OperatorMonitor.Core.Site;
using OperatorMonitor.Engine.Operators;
using OperatorMonitor.Engine.Readings;

namespace OperatorMonitor.Core.Features.Export;

/// <summary>Writes readings as CSV, by time and then operator. It holds one 30-second slot in memory, and no read stays open between slots.</summary>
internal sealed class ReadingExport(Database database, RevisionCache revisions)
{
    /// <summary>Refuses an unknown operator before anything is written.</summary>
    public int? FindOperator(string? id)
    {
        if (string.IsNullOrEmpty(id))
        {
            return null;
        }

        var key = OperatorId.Parse(id).Key;
        using var db = database.Connect();
        return db.Operators.Where(row => row.Key == key).Select(row => (int?)row.Id).FirstOrDefault()
            ?? throw LiveBoard.NoSuchOperator(id);
    }

    /// <param name="visible">Null stands for everyone.</param>
    public async Task WriteAsync(
        TextWriter target,
        TimeRange range,
        int? only,
        CancellationToken cancellation,
        IReadOnlySet<int>? visible = null
    )
    {
        await using var db = database.Connect();
        using var readings = new ReadingReader(db);
        Dictionary<int, (string Key, string Cell, AssignmentTimeline Assignments)> operators = [];
        (string Key, string Cell, AssignmentTimeline Assignments) Owner(int number) =>
            operators.TryGetValue(number, out var known)
                ? known
                : operators[number] = db
                    .Operators.Where(row => row.Id == number)
                    .Select(row => new { row.Key, row.Text })
                    .SingleOrDefault()
                    is { } row
                    ? (row.Key, Spreadsheet.Guard(row.Text), AssignmentTimeline.Load(db, revisions, number))
                    : default;

        using var text = new StringWriter(CultureInfo.InvariantCulture);
        await using var csv = Spreadsheet.Writer(text);
        await target.WriteAsync("operator,ts,kr,pt,pd\n");
        var blocks = only is { } one
            ? readings
                .OldestFirst(one, range)
                .Select(stored => (Operator: one, Stored: stored))
                .Chunk(1000)
                .Select(block => block.ToList())
            : readings.Slots(range);
        foreach (var block in blocks)
        {
            // Readings without an owner are those of someone who is being erased.
            block.RemoveAll(row => visible?.Contains(row.Operator) == false || Owner(row.Operator).Key is null);
            block.Sort(
                (left, right) =>
                    left.Stored.Ts != right.Stored.Ts
                        ? left.Stored.Ts.CompareTo(right.Stored.Ts)
                        : string.CompareOrdinal(Owner(left.Operator).Key, Owner(right.Operator).Key)
            );
            foreach (var (number, stored) in block)
            {
                var (_, cell, terms) = Owner(number);
                var (pt, pd) = terms.At(stored.Ts).Model.Evaluate(stored.Kr);
                csv.WriteField(cell);
                foreach (
                    var field in (ReadOnlySpan<string>)
                        [
                            Timestamps.Format(stored.Ts),
                            Invariant($"{stored.Kr}"),
                            Invariant($"{pt}"),
                            Invariant($"{pd}"),
                        ]
                )
                {
                    csv.WriteField(field, shouldQuote: false);
                }

                csv.NextRecord();
            }

            await target.WriteAsync(text.GetStringBuilder(), cancellation);
            text.GetStringBuilder().Clear();
        }

        await target.FlushAsync(cancellation);
    }
}
