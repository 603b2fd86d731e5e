using System.Text;
using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Monitoring;
using OperatorMonitor.Core.Monitoring.Writing;

namespace OperatorMonitor.Core.Tests.Notifications;

public class DeliveryTests : NotificationTest
{
    [Fact]
    public async Task An_outage_and_a_restart_lose_nothing_and_keep_the_order()
    {
        await ChannelAsync("hook");
        Receiver.Answers["hook"] = Receiver.Status(503);
        await Agent.SendAsync("a", 0.63);
        await Agent.SendAsync("b", 0.63);
        await Agent.SendAsync("a", "off", "duty");
        List<string> retries = [];
        foreach (var wait in (int[])[1, 2, 4])
        {
            await SettleAsync();
            retries.Add((await Api.ListAsync("deliveries"))[^1].Text("retryAt"));
            await PassAsync(wait);
        }

        await SettleAsync();
        Assert.Equal([Iso(1), Iso(3), Iso(7)], retries);
        var attempts = Receiver.TakeAll("hook");
        Assert.Equal(
            (4, 1),
            (attempts.Count, attempts.DistinctBy(attempt => attempt.Headers["X-Opmon-Delivery"]).Count())
        );

        Receiver.Answers.Clear();
        await RestartAsync();
        Assert.Equal(["hook"], Host.Get<LiveBoard>().Snapshot().FailingChannels);
        await PassAsync(8);
        await ExpectAsync(
            "hook",
            "firing a performance critical",
            "firing b performance critical",
            "resolved a performance critical"
        );
        Assert.Empty(Host.Get<LiveBoard>().Snapshot().FailingChannels);
    }

    [Theory]
    [InlineData("120")]
    [InlineData("Sun, 01 Mar 2026 08:02:00 GMT")]
    public async Task Retry_after_is_honoured(string value)
    {
        await ChannelAsync("hook");
        Receiver.Answers["hook"] = Receiver.Status(429, "", ("Retry-After", value));
        await Agent.SendAsync("a", 0.63);
        await ExpectAsync("hook", "firing a performance critical");
        Receiver.Answers.Clear();
        await PassAsync(119);
        await ExpectAsync("hook");
        await PassAsync(1);
        await ExpectAsync("hook", "firing a performance critical");
    }

    [Fact]
    public async Task A_channel_that_hangs_delays_no_other_and_is_timed_out()
    {
        await ChannelAsync("hanging");
        await ChannelAsync("working");
        Receiver.Answers["hanging"] = response => Task.Delay(Timeout.Infinite, response.HttpContext.RequestAborted);
        await Agent.SendAsync("a", 0.63);
        await Receiver.NextAsync("hanging");
        await Agent.SendAsync("b", 0.63);
        foreach (var id in (string[])["a", "b"])
        {
            Assert.Equal($"firing {id} performance critical", (await Receiver.NextAsync("working")).Summary);
        }

        await Patience.UntilAsync(async () =>
            (await Api.ListAsync("deliveries?channel=working"))
                .Select(row => row.Text("state"))
                .SequenceEqual(["sent", "sent"])
        );
        await PassAsync(20);
        await SettleAsync();
        Assert.Equal("No answer within 20 s.", (await Api.GetAsync("channels/hanging")).Text("fault"));
    }

    [Fact]
    public async Task A_message_that_is_always_refused_does_not_block_the_next()
    {
        await ChannelAsync("hook");
        Receiver.Answers["hook"] = Receiver.Status(400, "invalid_blocks");
        await Agent.SendAsync("a", 0.63);
        for (var attempt = 0; attempt < 5; attempt++)
        {
            await SettleAsync();
            await PassAsync(60);
        }

        Assert.Equal(
            "failed 5 It answered 400 (invalid_blocks). Check the receiving service.",
            Assert.Single(await Api.ListAsync("deliveries")).Pick("state", "attempts", "fault")
        );
        Receiver.Answers.Clear();
        Receiver.TakeAll("hook");
        await Agent.SendAsync("b", 0.63);
        await ExpectAsync("hook", "firing b performance critical");
    }

    [Fact]
    public async Task A_redirect_is_not_followed_and_mending_the_address_sends_what_waited()
    {
        await ChannelAsync("hook");
        Receiver.Answers["hook"] = Receiver.Status(307, "", ("Location", Receiver.Url("elsewhere")));
        await Agent.SendAsync("a", 0.63);
        await ExpectAsync("elsewhere");
        Assert.Contains("Redirects are not followed", (await Api.GetAsync("channels/hook")).Text("fault"));

        await Api.PutAsync("channels/hook", $$"""{"type":"webhook","url":"{{Receiver.Url("mended")}}"}""");
        await ExpectAsync("mended", "firing a performance critical");
    }

    [Fact]
    [Trait(Suite.Name, Suite.Full)]
    public async Task Addresses_and_secrets_are_never_shown_or_stored_in_the_clear()
    {
        Receiver.Answers["hook"] = Receiver.Status(404, "Cannot POST /hook/s3cret-path");
        var shown =
            (await ChannelAsync("hook", """ "secret":"s3cret-key" """)).ToJsonString()
            + await Api.PostAsync("channels/hook/test")
            + await Api.GetAsync("channels")
            + await Api.GetAsync("deliveries");
        Assert.Contains("404", shown);
        Assert.DoesNotContain("s3cret", shown);
        Assert.Equal(new Finished(1, "", ""), await Child.RunAsync("grep", ["-r", "-l", "-a", "s3cret", Folder.Path]));

        // PostgreSQL keeps nothing in the data folder.
        var stored = Encoding.Latin1.GetString(await StoredBytesAsync());
        Assert.Contains("Saved the channel 'hook'", stored, StringComparison.Ordinal);
        Assert.DoesNotContain("s3cret", stored, StringComparison.Ordinal);
        await (await ApiAsAsync("sam", Role.Supervisor)).RefusedAsync(
            403,
            "PUT",
            "channels/mine",
            $$"""{"type":"webhook","url":"{{Receiver.Url("mine")}}"}"""
        );

        // Left out, they stay; but a secret does not follow the channel to another host.
        Assert.Equal(
            "true",
            (await Api.PutAsync("channels/hook", """{"type":"webhook","kinds":["no-data"]}""")).Text("hasSecret")
        );
        Assert.Contains(
            "enter the secret again",
            await Api.RefusedAsync(400, "PUT", "channels/hook", """{"type":"webhook","url":"http://127.0.0.1:1/"}""")
        );
    }

    [Theory]
    [InlineData("{}", "type")]
    [InlineData("""{"type":"pager"}""", "type")]
    [InlineData("""{"type":"webhook","url":"file:///tmp/x"}""", "https://")]
    [InlineData("""{"type":"ntfy","url":"http://127.0.0.1:1/"}""", "topic")]
    [InlineData("""{"type":"webhook","url":"http://127.0.0.1:1/","crews":["Nroth"]}""", "no crew 'Nroth'")]
    [InlineData("""{"type":"webhook","url":"http://127.0.0.1:1/","severity":"critical"}""", "severity")]
    [InlineData(
        """{"type":"email","host":"127.0.0.1","from":"m@example.org","to":["a@example.org\r\nBcc: b@example.org"]}""",
        "not one e-mail address"
    )]
    public async Task A_bad_channel_is_refused_with_the_cause(string body, string cause) =>
        Assert.Contains(cause, await Api.RefusedAsync(400, "PUT", "channels/x", body));

    [Fact]
    public async Task A_writer_that_hangs_is_told_too()
    {
        await ChannelAsync("all");
        using var release = new SemaphoreSlim(0);
        var entered = new TaskCompletionSource();
        var hanging = Host.Get<WriterLoop>().RunAsync(_ => entered.TrySetResult() && release.Wait(Patience.Limit));
        await entered.Task;
        var told = Receiver.NextAsync("all");
        await Patience.UntilAsync(() =>
        {
            Clock.Advance(TimeSpan.FromSeconds(0.2));
            return told.IsCompleted;
        });
        Assert.Contains("The writer does not answer", (await told).Body);
        release.Release();
        await hanging;
    }

    [Fact]
    public async Task An_all_clear_resolves_the_group_of_its_own_operator_and_no_other()
    {
        await ChannelAsync("all");
        await Agent.SendAsync("a", 0.63);
        await Agent.SendAsync("b", 0.63);
        await Agent.SendAsync("a", "off", "duty");
        await SettleAsync();
        var keys = Receiver.TakeAll("all").ConvertAll(message => message.Json.Text("groupKey"));
        Assert.Equal([0, 1, 0], keys.Select(key => keys.IndexOf(key)));
    }

    [Fact]
    public async Task A_failing_store_stops_the_heartbeat_and_is_told_without_the_outbox()
    {
        await ChannelAsync("all");
        await ChannelAsync("beat", type: "heartbeat");
        Assert.Equal("GET", (await Receiver.NextAsync("beat")).Method);
        using (LockDatabase())
        {
            Clock.Advance(TimeSpan.FromSeconds(120));
            Assert.Equal("firing null system critical", (await Receiver.NextAsync("all")).Summary);
            Assert.Empty(Receiver.TakeAll("beat"));
        }

        Assert.Equal("resolved null system critical", (await Receiver.NextAsync("all")).Summary);
        await Receiver.NextAsync("beat");
    }
}
