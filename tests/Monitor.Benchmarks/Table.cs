using System.Diagnostics;

namespace OperatorMonitor.Benchmarks;

/// <summary>Prints results as Markdown, and does their arithmetic.</summary>
internal static class Table
{
    public static void Heading(params string[] columns)
    {
        Line(columns);
        Line([.. columns.Select(_ => "---")]);
    }

    public static void Line(params string[] cells) => Console.WriteLine($"| {string.Join(" | ", cells)} |");

    public static void Row(string work, FormattableString measured, string target = "", bool? met = null) =>
        Line(
            work,
            Invariant(measured),
            target,
            met switch
            {
                true => "yes",
                false => "**no**",
                null => "",
            }
        );

    public static double Percentile(this IEnumerable<double> values, int percent) =>
        values.Order().ToList() is var sorted ? sorted[(int)Math.Ceiling(sorted.Count * percent / 100.0) - 1] : 0;

    public static double Median(this IEnumerable<double> values) => values.Percentile(50);

    /// <summary>The milliseconds of each run.</summary>
    public static async Task<List<double>> TimeAsync(int runs, Func<Task> work)
    {
        List<double> times = [];
        for (var run = 0; run < runs; run++)
        {
            var started = Stopwatch.GetTimestamp();
            await work();
            times.Add(Stopwatch.GetElapsedTime(started).TotalMilliseconds);
        }

        return times;
    }
}
