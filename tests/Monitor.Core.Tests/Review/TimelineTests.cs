using OperatorMonitor.Core.Common;

namespace OperatorMonitor.Core.Tests.Review;

public class TimelineTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void The_last_row_written_that_has_begun_is_in_force_and_the_spans_say_the_same(int seed)
    {
        var random = new Random(seed);
        var rows = Enumerable.Range(0, 40).Select(id => new Row(id, Second(id + random.Next(-3, 4)))).ToList();

        var timeline = new Timeline<Row>(rows, row => row.At);

        foreach (var time in Enumerable.Range(-5, 50).Select(Second))
        {
            var expected = rows.FindLast(row => row.At <= time);
            Assert.Equal(expected, timeline.At(time));
            Assert.Equal(
                expected,
                timeline.Spans().SingleOrDefault(span => span.From <= time && time < span.Until).Row
            );
        }
    }

    private static DateTime Second(int second) => SiteTest.Start.AddSeconds(second);

    private sealed record Row(int Id, DateTime At);
}
