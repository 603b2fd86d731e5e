using System.Diagnostics;

namespace OperatorMonitor.Benchmarks;

internal static class Summaries
{
    private static readonly TimeSpan Longest = TimeSpan.FromMinutes(30);

    /// <summary>Asking for the trends brings the summaries up to date. Gives the seconds that it took.</summary>
    /// <param name="range">A query's <c>from</c> and <c>to</c>.</param>
    public static async Task<double> WaitAsync(ServerProcess server, string range)
    {
        var started = Stopwatch.GetTimestamp();
        while (await AreIncompleteAsync(server, range))
        {
            if (Stopwatch.GetElapsedTime(started) > Longest)
            {
                throw new TimeoutException("The summaries are still incomplete.");
            }
        }

        return Stopwatch.GetElapsedTime(started).TotalSeconds;
    }

    private static async Task<bool> AreIncompleteAsync(ServerProcess server, string range)
    {
        var trends = await server.Api.GetAsync($"trends?{range}");
        return trends.Text("incomplete") == "true";
    }
}
