namespace OperatorMonitor.Core.Common;

/// <summary>
/// The rows of one person's journal, of which each holds until the next. It says what was in force at a time. Where the
/// rows' times are out of order, the one that was written later counts.
/// </summary>
internal sealed class Timeline<T>
    where T : class
{
    private readonly List<DateTime> starts;

    public Timeline(IEnumerable<T> asWritten, Func<T, DateTime> timeOf)
    {
        Rows = [.. asWritten];
        Changes = Rows.ConvertAll(row => timeOf(row));
        starts = WrittenOrder.Keep(Changes, at => at, (_, at) => at);
    }

    /// <summary>In the order of writing.</summary>
    public List<T> Rows { get; }

    /// <summary>The rows' times.</summary>
    public List<DateTime> Changes { get; }

    /// <summary>Null before the first row.</summary>
    public T? At(DateTime time)
    {
        // An export asks this for each reading, so it searches by halves.
        var low = 0;
        var high = starts.Count;
        while (low < high)
        {
            var middle = (low + high) / 2;
            if (starts[middle] <= time)
            {
                low = middle + 1;
            }
            else
            {
                high = middle;
            }
        }

        return low == 0 ? null : Rows[low - 1];
    }

    /// <summary>Each row that held for some time, oldest first. The last holds for ever.</summary>
    public IEnumerable<(T Row, DateTime From, DateTime Until)> Spans() =>
        Rows.Zip(starts, starts.Skip(1).Append(DateTime.MaxValue)).Where(span => span.Third > span.Second);
}
