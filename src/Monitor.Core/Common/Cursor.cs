using System.Globalization;
using OperatorMonitor.Engine.Validation;

namespace OperatorMonitor.Core.Common;

/// <summary>A cursor is the position of the last item given, so a page never skips or repeats items when others are added.</summary>
internal static class Cursor
{
    public static long? Number(PageRequest page) =>
        page.Cursor is null ? null
        : long.TryParse(page.Cursor, NumberStyles.None, CultureInfo.InvariantCulture, out var number)
        && number < 100_000_000_000_000
            ? number
        : throw new InvalidInputException("cursor", "Pass the value of 'next' from the page before, unchanged.");

    public static DateTime? Time(PageRequest page) =>
        Number(page) is { } milliseconds ? UnixTime.FromUnixMs(milliseconds) : null;

    /// <summary>One page of a short list in memory, whose items have no number of their own.</summary>
    public static Page<T> Slice<T>(IEnumerable<T> items, PageRequest page) =>
        Page(items.Index().Skip((int)Math.Min(int.MaxValue, Number(page) ?? 0)), page, entry => entry.Index + 1)
            .Select(entry => entry.Item);

    /// <summary>Takes one page from items that begin after the cursor.</summary>
    public static Page<T> Page<T>(IEnumerable<T> items, PageRequest page, Func<T, long> position)
    {
        var taken = items.Take(page.Limit + 1).ToList();
        return taken.Count <= page.Limit
            ? new Page<T>(taken, null)
            : new Page<T>(taken[..page.Limit], position(taken[page.Limit - 1]).ToString(CultureInfo.InvariantCulture));
    }
}
