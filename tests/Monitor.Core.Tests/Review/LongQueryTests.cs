using OperatorMonitor.Core.Data;

namespace OperatorMonitor.Core.Tests.Review;

public class LongQueryTests : HistoryTest
{
    [Fact]
    public async Task Reports_wait_their_turn_while_alarms_go_on_and_too_many_are_refused()
    {
        var queries = Host.Get<LongQueries>();
        var turns = await Task.WhenAll(
            Enumerable.Range(0, LongQueries.MostAtOnce).Select(_ => queries.EnterAsync(CancellationToken.None))
        );
        var reports = Enumerable
            .Range(0, LongQueries.MostWaiting + 1)
            .Select(_ => Api.SendAsync("GET", $"report?{Range(-Hour, 0)}"))
            .ToList();

        var refused = await await Task.WhenAny(reports);
        Assert.Equal(HttpStatusCode.ServiceUnavailable, refused.Status);
        Assert.Contains("Try again in a minute", refused.Body);
        await Agent.SendAsync("anna", Critical);
        Assert.Equal("critical", await Api.OperatorStatusAsync("anna"));
        Assert.Equal(LongQueries.MostWaiting, reports.Count(report => !report.IsCompleted));

        Array.ForEach(turns, turn => turn.Dispose());
        var answers = await Task.WhenAll(reports);
        Assert.Equal(LongQueries.MostWaiting, answers.Count(answer => answer.Status == HttpStatusCode.OK));
    }
}
