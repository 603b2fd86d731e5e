using System.Text;

namespace OperatorMonitor.Core.Tests.Review;

/// <summary>A site that is given a past. Its times are in seconds from the start, so the past is below zero.</summary>
public abstract class HistoryTest : SiteTest
{
    internal const int Minute = 60;
    internal const int Hour = 3600;
    internal const int Day = 24 * Hour;

    /// <summary>Under the default model and policy.</summary>
    internal const double Fine = 0.1;
    internal const double Warning = 0.4;
    internal const double Critical = 0.63;

    internal double Now => (Clock.GetUtcNow().UtcDateTime - Start).TotalSeconds;

    internal static string Range(double from, double to) => $"from={Iso(from)}&to={Iso(to)}";

    /// <summary>A row for each step, with the K_R for so many seconds into the stretch.</summary>
    internal static IEnumerable<string> Rows(
        string who,
        double from,
        double seconds,
        Func<int, double> kr,
        int step = 10
    )
    {
        for (var second = 0; second < seconds; second += step)
        {
            yield return Invariant($"{who},{Iso(from + second)},{kr(second)}");
        }
    }

    internal async Task ImportAsync(IEnumerable<string> rows)
    {
        var log = new StringBuilder("operator,ts,kr\n").AppendJoin('\n', rows).ToString();
        var (status, answer, _) = await Api.SendAsync("POST", "import", log, "text/csv");
        Assert.True(status == HttpStatusCode.OK, answer);
        await PassAsync(0);
    }
}
