namespace OperatorMonitor.Core.Tests.Notifications;

public class DeletedChannelTests : OutboxTest
{
    [Fact]
    public async Task A_later_channel_of_the_same_id_gets_neither_repeats_nor_the_all_clear()
    {
        await ChannelAsync("hook");
        await Agent.SendAsync("a", 0.63);
        await TakeAsync("hook", Critical);
        await ReplaceChannelAsync();
        await PassAsync(60);
        await Agent.SendAsync("a", "off", "duty");
        await TakeAsync("later");
    }

    [Fact]
    public async Task An_attempt_that_fails_after_the_deletion_leaves_the_later_channel_alone()
    {
        var fail = HoldAnswers();
        await ChannelAsync("hook");
        await Agent.SendAsync("a", 0.63);
        await Receiver.NextAsync("hook");
        await ReplaceChannelAsync();
        fail.SetResult();

        // A channel sends in order, so the failure is on record by the time that this has been sent.
        await Agent.SendAsync("b", 0.63);
        await TakeAsync("later", "firing b performance critical");
        var log = await Api.ListAsync("deliveries");
        Assert.Equal("failed admin deleted the channel.", log[^1].Pick("state", "fault"));
    }

    [Fact]
    public async Task A_test_that_fails_after_the_deletion_does_not_mark_the_later_channel()
    {
        var fail = HoldAnswers();
        await ChannelAsync("hook");
        var testing = Api.PostAsync("channels/hook/test");
        await Receiver.NextAsync("hook");
        await ReplaceChannelAsync();
        fail.SetResult();

        Assert.Equal("failed", (await testing).Text("state"));
        Assert.Equal("null", (await Api.GetAsync("channels/hook")).Text("fault"));
    }

    /// <summary>The first channel's receiver answers 503, but only when told to.</summary>
    private TaskCompletionSource HoldAnswers()
    {
        var fail = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        Receiver.Answers["hook"] = async response =>
        {
            await fail.Task.WaitAsync(Patience.Limit);
            response.StatusCode = 503;
        };
        return fail;
    }

    private async Task ReplaceChannelAsync()
    {
        await Api.OkAsync("DELETE", "channels/hook", null);
        var later = $$"""{"type":"webhook","url":"{{Receiver.Url("later")}}","repeatEverySeconds":30}""";
        await Api.PutAsync("channels/hook", later);
    }
}
