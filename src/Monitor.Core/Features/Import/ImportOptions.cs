namespace OperatorMonitor.Core.Features.Import;

internal enum DateOrder
{
    Dmy,
    Mdy,
}

/// <summary>How to take a local time that the clocks pass twice.</summary>
internal enum RepeatedHour
{
    First,
    Second,

    /// <summary>The first passing until an operator's times jump back, and then the second.</summary>
    InOrder,
}

/// <summary>
/// What a log does not say about itself. A column is named by its heading, or by its number from 1.
/// </summary>
internal sealed record ImportOptions
{
    public string? Timezone { get; set; }

    /// <summary>Whose readings these are. In a log of several operators, only theirs are taken.</summary>
    public string? Operator { get; set; }

    public DateOrder? DateOrder { get; set; }

    public RepeatedHour? RepeatedHour { get; set; }

    public string? Encoding { get; set; }

    public string? Sheet { get; set; }

    public bool? Percent { get; set; }

    /// <summary>Seconds for which each reading stays current. Default: the policy's.</summary>
    public int? ValidFor { get; set; }

    public string? OperatorColumn { get; set; }

    public string? DateColumn { get; set; }

    public string? TimeColumn { get; set; }

    public string? KrColumn { get; set; }

    public bool? DryRun { get; set; }
}
