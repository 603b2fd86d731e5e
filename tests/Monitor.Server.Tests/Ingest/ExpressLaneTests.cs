using System.Text;
using OperatorMonitor.Core.Features.Access;
using OperatorMonitor.Core.Monitoring.Writing;
using OperatorMonitor.Server.Mqtt;

namespace OperatorMonitor.Server.Tests.Ingest;

/// <summary>A quiet sender's reading goes ahead of others' floods, and nothing else changes for it.</summary>
public class ExpressLaneTests : ServerTest
{
    private const int MoreThanOneCommit = 5000;

    [Fact]
    public async Task An_alarm_overtakes_a_flood_without_running_out_a_reading_that_is_renewed_in_it()
    {
        await Agent.SendAsync("waiting", 0.2, validFor: 10);
        await PassAsync(9);
        var writer = Host.Get<WriterLoop>();
        var renewal = await ReadAsync("waiting", "0.2");
        using var release = await HoldWriterAsync();

        WorkItem? urgent = null;
        var flood = new WorkItem<bool>(WorkLane.Live, MoreThanOneCommit, _ => urgent!.Ended.IsCompleted)
        {
            ReceivedAt = Start.AddSeconds(9),
        };
        await writer.EnqueueAsync(Work(second: 9, MoreThanOneCommit), default);
        await writer.EnqueueAsync(flood, default);
        await writer.EnqueueAsync(renewal, default);
        Clock.Advance(TimeSpan.FromSeconds(2));
        urgent = await ReadAsync("tired", "0.63");
        await writer.EnqueueAsync(urgent, isAlone: true, default);
        release.Set();
        await renewal.Ended;
        await PassAsync(0);

        var wasOvertaken = await flood.Done;
        Assert.True(wasOvertaken);
        Assert.Equal("tired performance", Assert.Single(await Api.ListAsync("alarms")).Pick("operator", "kind"));
    }

    [Fact]
    public async Task Work_overtakes_only_by_seconds_and_never_its_own_senders()
    {
        var random = new Random(1);
        using var queue = new WorkQueue();
        List<(int Sender, WorkItem Work)> waiting = [];
        var overtaken = 0;
        for (var step = 0; step < 5000; step++)
        {
            var sender = random.Next(40);
            var work = Work(second: step / 10.0, weight: random.Next(3) == 0 ? 1500 : 90);
            await queue.AddAsync(work, isAlone: !waiting.Exists(entry => entry.Sender == sender), default);
            waiting.Add((sender, work));

            List<WorkItem> taken = [];
            if (random.Next(7) == 0)
            {
                queue.Take(taken);
            }

            foreach (var item in taken)
            {
                var place = waiting.FindIndex(entry => entry.Work == item);
                Assert.DoesNotContain(waiting[..place], entry => entry.Sender == waiting[place].Sender);
                Assert.True(item.ReceivedAt - waiting[0].Work.ReceivedAt <= WorkQueue.LongestOvertaking);
                overtaken += place;
                waiting.RemoveAt(place);
            }

            Assert.Equal(waiting.Min(entry => entry.Work.ReceivedAt), queue.WaitingSince);
        }

        Assert.NotEqual(0, overtaken);
    }

    private static WorkItem<bool> Work(double second, int weight) =>
        new(WorkLane.Live, weight, _ => true) { ReceivedAt = Start.AddSeconds(second) };

    private async Task<WorkItem> ReadAsync(string id, string payload)
    {
        var agent = await Host.Get<CredentialStore>().FindAgentAsync(TestAgent.Name, Password);
        return Host.Get<TopicRouter>().Read(agent!, $"operators/{id}/kr", Encoding.UTF8.GetBytes(payload));
    }

    /// <summary>The writer stays inside a commit until the event is set.</summary>
    private async Task<ManualResetEventSlim> HoldWriterAsync()
    {
        var release = new ManualResetEventSlim();
        var held = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        _ = Host.Get<WriterLoop>()
            .RunAsync(_ =>
            {
                held.TrySetResult();
                release.Wait(Patience.Limit);
            });
        await held.Task;
        return release;
    }
}
