namespace OperatorMonitor.Core.Tests.Simulation;

/// <summary>What was done and sent in a day. It is put into words only if it is printed.</summary>
internal sealed class Timeline
{
    private readonly List<(DateTime At, object What, string? Channel)> entries = [];

    public int Count => entries.Count;

    /// <param name="channel">The channel that received it. Null for a step.</param>
    public void Add(DateTime at, object what, string? channel = null) => entries.Add((at, what, channel));

    /// <summary>The steps that led to a violation, with the messages of the channel that it is about.</summary>
    public IEnumerable<string> LinesUpTo(Finding finding)
    {
        foreach (var (at, what, channel) in entries.Take(finding.EntriesBefore))
        {
            if (channel is null)
            {
                yield return $"{Say.Time(at)}  {what}";
            }
            else if (channel == finding.Violation.Channel)
            {
                yield return $"{Say.Time(at)}      '{channel}' gets {what}";
            }
        }

        yield return $"{Say.Time(finding.At)}  WRONG: {finding.Violation.Words}";
    }
}
