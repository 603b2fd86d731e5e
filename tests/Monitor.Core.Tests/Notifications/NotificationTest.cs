namespace OperatorMonitor.Core.Tests.Notifications;

/// <summary>A site with a receiver for its channels.</summary>
public abstract class NotificationTest : SiteTest
{
    internal Receiver Receiver { get; private set; } = null!;

    public override async Task InitializeAsync()
    {
        Receiver ??= await Receiver.StartAsync();
        await base.InitializeAsync();
    }

    public override async Task DisposeAsync()
    {
        await Receiver.DisposeAsync();
        await base.DisposeAsync();
    }

    /// <summary>
    /// A message that is on its way would time out if the clock jumped, so it arrives first, unless the test has
    /// scripted the answers.
    /// </summary>
    internal override async Task PassAsync(double seconds)
    {
        if (seconds > 0 && Receiver.Answers.IsEmpty)
        {
            await SettleAsync();
        }

        await base.PassAsync(seconds);
    }

    /// <summary>A channel that posts to the inbox of its own name.</summary>
    internal Task<JsonNode> ChannelAsync(
        string id,
        string more = "",
        string type = "webhook",
        string path = "/s3cret-path"
    ) => Api.PutAsync($"channels/{id}", $$"""{"type":"{{type}}","url":"{{Receiver.Url(id + path)}}",{{more}}}""");

    /// <summary>Waits until every notice that is due has been tried and its outcome recorded.</summary>
    internal Task SettleAsync() =>
        Patience.UntilAsync(async () =>
        {
            var now = Clock.GetUtcNow();
            return (await Api.ListAsync("deliveries"))
                .Where(row => row.Text("state") == "waiting" && (DateTimeOffset)row["dueAt"]! <= now)
                .GroupBy(row => row.Text("channel"))
                .All(waiting => (DateTimeOffset?)waiting.Last()["retryAt"] > now);
        });

    /// <summary>All that a webhook has been sent since the last call.</summary>
    internal async Task ExpectAsync(string inbox, params string[] summaries)
    {
        await SettleAsync();
        Assert.Equal(summaries, Receiver.TakeAll(inbox).Select(received => received.Summary));
    }
}
