using System.Diagnostics;

namespace OperatorMonitor.Server.Tests.Support;

/// <summary>
/// What a <see cref="LoadGenerator"/> sends: stamped readings of rested operators, who are shared out evenly among the
/// connections.
/// </summary>
internal sealed class Traffic(int operators, int connections, string prefix = "op")
{
    public const int ArrayLength = 500;
    private readonly string[] topics =
    [
        .. Enumerable.Range(0, operators).Select(number => $"operators/{prefix}-{number}/kr"),
    ];
    private readonly long[] newestTs = new long[operators],
        backlogSent = new long[operators],
        sent = new long[connections];
    private readonly long startedAt = Now;
    private readonly Random random = new(1);
    private long? pacedSince;

    public static long Now => DateTimeOffset.UtcNow.ToUnixTimeMilliseconds();

    public static string Reading(double kr, long ts) => Invariant($$"""{"kr":{{kr}},"ts":{{ts}}}""");

    /// <summary>A current reading, whenever one is asked for.</summary>
    public Publish Flood(int connection)
    {
        var who = NextOperator(connection);
        return new Publish(topics[who], Reading(Kr(), newestTs[who] = Math.Max(Now, newestTs[who] + 1)));
    }

    /// <summary>One reading a second for each operator, spread over the second.</summary>
    public Publish? EachSecond(int connection) =>
        ((sent[connection] * connections) + connection) / (double)operators
        <= Stopwatch.GetElapsedTime(pacedSince ??= Stopwatch.GetTimestamp()).TotalSeconds
            ? Flood(connection)
            : null;

    /// <summary>The seconds before the start, oldest first and in arrays, until there are no more.</summary>
    public Publish? Backlog(int connection, int seconds)
    {
        var who = NextOperator(connection);
        var (first, count) = (
            startedAt + ((backlogSent[who] - seconds) * 1000),
            (int)Math.Min(ArrayLength, seconds - backlogSent[who])
        );
        backlogSent[who] += count;
        return count == 0
            ? null
            : new Publish(
                topics[who],
                $"[{string.Join(',', Enumerable.Range(0, count).Select(second => Reading(Kr(), first + (second * 1000L))))}]",
                count
            );
    }

    private int NextOperator(int connection) =>
        connection + (connections * (int)(sent[connection]++ % (operators / connections)));

    private double Kr() => random.Next(1000, 2500) / 10_000.0;
}
