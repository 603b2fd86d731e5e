using Microsoft.EntityFrameworkCore;
using OperatorMonitor.Core.Data;
using OperatorMonitor.Core.Monitoring.Writing;

namespace OperatorMonitor.Server.Tests.Records;

/// <summary>Export and erasure take all of one person's rejections and reliefs, and nobody else's.</summary>
public class PersonalDataTests : ServerTest
{
    private const string Mapped = "plant/+/{id}/f";

    [Fact]
    public async Task Rejections_under_a_mapped_topic_stay_theirs_after_the_template_has_changed()
    {
        await RegisterAsync("anna", "north");
        await UseTemplateAsync(Mapped);
        var device = await ConnectAsync(options => options.WithWillTopic("plant/north/anna/f").WithWillPayload("0"));
        await device.PublishAsync("plant/north/ANNA/f", "nonsense");
        await device.PublishAsync("plant/anna/north/f", "nonsense");
        await Patience.UntilAsync(async () => (await Api.ListAsync("rejections")).Count == 3);
        await UseTemplateAsync("plant/{id}/+/f");

        Assert.Equal(["plant/north/ANNA/f", "plant/north/anna/f"], await RejectedTopicsAsync("anna"));
        await EraseAsync("anna");
        Assert.Equal("plant/anna/north/f", Assert.Single(await Api.ListAsync("rejections")).Text("topic"));
    }

    [Fact]
    public async Task A_rejection_without_a_key_goes_by_the_levels_of_its_topic()
    {
        Dictionary<string, string[]> topicsOf = new()
        {
            ["anna"] =
            [
                "operators/anna/kr",
                "operators/anna/kt",
                "operators/Anna",
                "operators/anna/kr/more",
                "operators/kr/anna",
                "plant/north/anna/f",
                "plant/north/anna/kt",
                "plant/anna/f",
                "anna/kr",
                "former/anna/template/kt",
            ],
            ["kr"] = ["operators/kr/kr", "operators/kr/duty", "operators/kr/rk", "plant/anna/kr/f"],
            ["kt"] = [],
            ["f"] = [],
            ["north"] = ["plant/south/north/f"],
            ["operators"] = [],
        };
        string[] nobodys = ["", "operators/stranger/kr", "operators/stranger/kt", "plant/north/stranger/f", "a/b/c/kr"];
        await RegisterAsync([.. topicsOf.Keys]);
        var all = topicsOf.Values.SelectMany(topics => topics).Concat(nobodys);
        await Host.Get<WriterLoop>()
            .RunAsync(batch => batch.Db.AddRange(all.Select(topic => new RejectionRow(Start, "agent", topic, "Bad."))));
        await UseTemplateAsync(Mapped);

        foreach (var (id, topics) in topicsOf)
        {
            Assert.Equal(topics.Order(StringComparer.Ordinal), await RejectedTopicsAsync(id));
        }

        await EraseAsync("kr");
        await EraseAsync("anna");
        var left = (await Api.ListAsync("rejections")).Select(row => row.Text("topic"));
        Assert.Equal(nobodys.Concat(topicsOf["north"]).Order(), left.Order());
    }

    [Fact]
    public async Task A_relief_is_theirs_by_who_they_are_and_not_by_their_name()
    {
        await RegisterAsync("jo-1", "jo-2", "post-1", "post-2", "post-3");
        await NameAsync("Jo Berg", "jo-1", "jo-2");
        await RelieveAsync("post-1", by: "jo-1");
        await RelieveAsync("post-2", by: "jo-2");
        await RelieveAsync("post-3", by: "Jo Berg");
        var everything = await Api.GetAsync("operators/jo-1/everything");

        await EraseAsync("jo-1");

        Assert.Equal(["#1", "Jo Berg", "Jo Berg"], await ReliefNamesAsync());
        var relief = Assert.Single(everything["reliefs"]!.AsArray())!;
        Assert.Equal(Start.AddSeconds(1), (DateTime)relief["at"]!);
        Assert.Single(relief.AsObject());
        Assert.DoesNotContain("post-1", everything.ToJsonString());
    }

    [Fact]
    public async Task A_relief_without_a_number_is_theirs_only_if_the_name_or_the_duty_journal_says_so()
    {
        await RegisterAsync("jo-1", "jo-2", "before", "alone", "either", "only-one-there", "other-called", "called");
        await RelieveAsync("before", by: "Jo Berg");
        await NameAsync("Jo Berg", "jo-1");
        await RelieveAsync("alone", by: "jo-1");
        await NameAsync("Jo Berg", "jo-2");
        await RelieveAsync("either", by: "jo-2");
        await SignOffAsync("jo-2");
        await RelieveAsync("only-one-there", by: "jo-1");
        await RelieveAsync("other-called", by: "jo-2");
        await SignOffAsync("jo-1");
        await RelieveAsync("called", by: "jo-1");
        await NameAsync("Jo Lind", "jo-1");
        await UpgradeFromAsync("""UPDATE "Interventions" SET "ReliefNumber" = NULL""");
        var everything = await Api.GetAsync("operators/jo-1/everything");

        await EraseAsync("jo-1");

        Assert.Equal(["Jo Berg", "#1", "Jo Berg", "#1", "Jo Berg", "#1"], await ReliefNamesAsync());
        Assert.Equal(3, everything["reliefs"]!.AsArray().Count);
    }

    private async Task RegisterAsync(params string[] ids)
    {
        foreach (var id in ids)
        {
            await Agent.SendAsync(id, 0.1);
        }
    }

    private Task UseTemplateAsync(string template)
    {
        var settings = new JsonObject
        {
            ["urls"] = "127.0.0.1:0",
            ["mqtt"] = "127.0.0.1:0",
            ["topic"] = template,
        };
        return RestartWithAsync(settings.ToJsonString());
    }

    private async Task NameAsync(string name, params string[] ids)
    {
        await PassAsync(0.25);
        foreach (var id in ids)
        {
            await Api.OkAsync("PATCH", $"operators/{id}", $$"""{"name":"{{name}}"}""");
        }
    }

    private async Task RelieveAsync(string id, string by)
    {
        await PassAsync(0.75);
        await Api.PostAsync($"operators/{id}/interventions", $$"""{"kind":"relieved","relievedBy":"{{by}}"}""");
    }

    private async Task SignOffAsync(string id)
    {
        await PassAsync(1);
        await Api.PutAsync($"operators/{id}/duty", """{"duty":"off"}""");
    }

    private async Task EraseAsync(string id)
    {
        await SignOffAsync(id);
        await Api.OkAsync("DELETE", $"operators/{id}", null);
    }

    private async Task<List<string>> RejectedTopicsAsync(string id)
    {
        var everything = await Api.GetAsync($"operators/{id}/everything");
        return [.. everything["rejections"]!.AsArray().Select(row => row!.Text("topic")).Order(StringComparer.Ordinal)];
    }

    /// <summary>Oldest first.</summary>
    private async Task<List<string>> ReliefNamesAsync()
    {
        var newestFirst = await Api.ListAsync("interventions");
        return [.. newestFirst.Select(row => row.Text("relievedBy")).Reverse()];
    }
}
