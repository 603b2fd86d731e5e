namespace OperatorMonitor.Core.Tests.Notifications;

/// <summary>Shorthand for tests of what a channel is told, and in which words.</summary>
public abstract class OutboxTest : NotificationTest
{
    internal const string Silent = "firing a no-data warning";
    internal const string Resumed = "resolved a no-data warning";
    internal const string Critical = "firing a performance critical";
    internal const string Recovered = "resolved a performance critical";

    /// <summary>The title and text of a webhook's first alert.</summary>
    internal static string WordsOf(Received message) =>
        message.Json["alerts"]![0]!["annotations"]!.Pick("summary", "description");

    internal static string ReasonOf(Received message) => message.Json["alerts"]![0]!["annotations"]!.Text("reason");

    /// <summary>Expects these messages and no others since the last call, and gives them.</summary>
    internal async Task<List<Received>> TakeAsync(string inbox, params string[] summaries)
    {
        await SettleAsync();
        var messages = Receiver.TakeAll(inbox);
        Assert.Equal(summaries, messages.Select(message => message.Summary));
        return messages;
    }

    /// <summary>Each sends one reading, and ten seconds later it has run out.</summary>
    internal async Task FallSilentAsync(params string[] ids)
    {
        foreach (var id in ids)
        {
            await Agent.SendAsync(id, 0.2, validFor: 10);
        }

        await PassAsync(10);
    }

    /// <summary>The shelf is held, so that it outlasts the condition.</summary>
    internal Task ShelveAsync(int alarm, int seconds) =>
        Api.PostAsync($"alarms/{alarm}/shelve", $$"""{"seconds":{{seconds}},"reason":"Sensor is loose","hold":true}""");

    /// <summary>The channel fails, and asks not to be tried again for an hour.</summary>
    internal void Break(string inbox) => Receiver.Answers[inbox] = Receiver.Status(429, "", ("Retry-After", "3600"));

    /// <summary>Forgets the failed attempts, and has what waits sent at once.</summary>
    internal async Task MendAsync(string inbox, string more = "", string type = "webhook")
    {
        await SettleAsync();
        Receiver.Answers.Clear();
        Receiver.TakeAll(inbox);
        await ChannelAsync(inbox, more, type);
    }
}
