using System.ComponentModel;
using System.Text.RegularExpressions;
using Microsoft.AspNetCore.Mvc;
using OperatorMonitor.Core.Common;
using OperatorMonitor.Engine.Readings;
using OperatorMonitor.Engine.Validation;

namespace OperatorMonitor.Server.Api;

// Properties and not constructor parameters: the OpenAPI generator fails on descriptions of those.
internal sealed class PageQuery
{
    private const int Most = 10_000;

    [FromQuery(Name = "limit"), Description("1 to 10,000. The default is 1,000.")]
    public int? Limit { get; set; }

    [FromQuery(Name = "cursor"), Description("The value of `next` from the page before.")]
    public string? Cursor { get; set; }

    public PageRequest ToRequest() =>
        Limit is < 1 or > Most
            ? throw new InvalidInputException("limit", $"Give 1 to {Most}, and follow 'next' for more.")
            : new PageRequest(Limit ?? 1000, string.IsNullOrEmpty(Cursor) ? null : Cursor);
}

internal sealed partial class RangeQuery
{
    [FromQuery(Name = "from"), Description("Inclusive. ISO 8601 with an offset, or Unix seconds or milliseconds.")]
    public string? From { get; set; }

    [FromQuery(Name = "to"), Description("Exclusive.")]
    public string? To { get; set; }

    public static DateTime? Time(string name, string? text) =>
        string.IsNullOrEmpty(text) ? null
        : Timestamps.TryParse(UnescapedPlus().Replace(text, "+"), out var time, out var fault) ? time
        : throw new InvalidInputException(name, fault);

    public static DateTime Required(string name, string? text) =>
        Time(name, text) ?? throw new InvalidInputException(name, "Give a time, like 2026-03-01T08:00:00Z.");

    public TimeRange ToRange() =>
        new TimeRange(Time("from", From), Time("to", To)) is var range && !(range.From > range.To)
            ? range
            : throw new InvalidInputException("from", "It is after 'to'. Swap them.");

    /// <summary>The + of an offset arrives as a space unless the caller escapes it, which few do.</summary>
    [GeneratedRegex(@"(?<=:[0-9.]+) (?=[0-9]{2}(:?[0-9]{2})?$)")]
    private static partial Regex UnescapedPlus();
}
