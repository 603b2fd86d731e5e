namespace OperatorMonitor.Agent;

/// <summary>
/// Messages for whoever looks after the workstation. A fault that goes on is not reported again and again.
/// </summary>
internal sealed class Log(TextWriter target, TimeProvider clock)
{
    private const int DefaultMostPerMinute = 10;
    private readonly Lock gate = new();
    private readonly Dictionary<string, (long Minute, int Count)> countsBySubject = [];

    public void Write(string message)
    {
        lock (gate)
        {
            target.WriteLine(Invariant($"{clock.GetUtcNow():yyyy-MM-ddTHH:mm:ss}Z {message}"));
        }
    }

    /// <summary>Writes at most a few messages a minute on one subject, and drops the rest.</summary>
    public void WriteThrottled(string subject, string message, int mostPerMinute = DefaultMostPerMinute)
    {
        lock (gate)
        {
            var minute = clock.GetUtcNow().ToUnixTimeSeconds() / 60;
            var before = countsBySubject.GetValueOrDefault(subject);
            var count = before.Minute == minute ? before.Count + 1 : 1;
            countsBySubject[subject] = (minute, count);
            if (count <= mostPerMinute)
            {
                Write(message);
            }
        }
    }
}
