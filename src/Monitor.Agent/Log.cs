namespace OperatorMonitor.Agent;

/// <summary>Messages for whoever looks after the workstation. A fault that goes on is not said again and again.</summary>
internal sealed class Log(TextWriter target, TimeProvider clock)
{
    private const int MostPerMinute = 10;
    private readonly Dictionary<string, (long Minute, int Count)> said = [];

    public void Say(string message)
    {
        lock (said)
        {
            target.WriteLine(Invariant($"{clock.GetUtcNow():yyyy-MM-ddTHH:mm:ss}Z {message}"));
        }
    }

    /// <summary>Says at most a few messages a minute on one subject.</summary>
    public void SayOften(string subject, string message, int most = MostPerMinute)
    {
        lock (said)
        {
            var minute = clock.GetUtcNow().ToUnixTimeSeconds() / 60;
            var count = said.GetValueOrDefault(subject) is var before && before.Minute == minute ? before.Count + 1 : 1;
            said[subject] = (minute, count);
            if (count <= most)
            {
                Say(message);
            }
        }
    }
}
