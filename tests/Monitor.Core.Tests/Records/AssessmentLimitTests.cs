using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Features.Access;

namespace OperatorMonitor.Core.Tests.Records;

/// <summary>A supervisor who is limited to crews changes no assessment that applies to anyone else.</summary>
public class AssessmentLimitTests : SiteTest
{
    private const string Response = """{"transitions":[{"from":1,"to":9,"seconds":20}]}""";

    private ApiClient north = null!;

    public override async Task InitializeAsync()
    {
        await base.InitializeAsync();
        var model = await Api.GetAsync("models/radio-monitoring");
        foreach (var id in (string[])["ours", "of-a-crew", "of-a-person", "of-no-crew"])
        {
            model["id"] = id;
            await Api.PutAsync($"models/{id}", model.ToJsonString());
        }

        await Api.PutAsync("crews/North", """{"model":"ours"}""");
        await Api.PutAsync("crews/South", """{"model":"of-a-crew"}""");
        await Api.PutAsync("crews/West", "{}");
        await AddAsync("anna", """{"crew":"North"}""");
        await AddAsync("hidden", """{"crew":"South","model":"of-a-person"}""");
        await AddAsync("newcomer", """{"model":"of-no-crew"}""");
        var token = await Host.Get<CredentialStore>().CreateTokenAsync("north", Role.Supervisor, "North");
        north = new ApiClient(Api.Site, token);
    }

    [Theory]
    [InlineData("of-a-crew")]
    [InlineData("of-a-person")]
    [InlineData("of-no-crew")]
    [InlineData("radio-monitoring")]
    public async Task The_assessment_of_a_post_that_others_use_is_out_of_reach(string post)
    {
        await Api.PutAsync("analyses/heart/theirs", Heart(post));
        var saved = (await Api.GetAsync("analyses/heart/theirs")).ToJsonString();

        await AssertForbiddenAsync("PUT", "analyses/heart/THEIRS", Heart(post, task: "C"));
        await AssertForbiddenAsync("PUT", "analyses/heart/theirs", Heart("ours"));
        await AssertForbiddenAsync("PUT", "analyses/heart/theirs", Heart(post: ""));
        await AssertForbiddenAsync("DELETE", "analyses/heart/theirs");
        Assert.Equal(saved, (await Api.GetAsync("analyses/heart/theirs")).ToJsonString());

        var wholeSite = await ApiAsAsync("chief", Role.Supervisor);
        await wholeSite.OkAsync("DELETE", "analyses/heart/theirs", null);
        await AssertForbiddenAsync("PUT", "analyses/heart/new", Heart(post));
    }

    [Fact]
    public async Task The_experience_level_of_someone_hidden_is_out_of_reach()
    {
        await Api.PutAsync("analyses/response/quick", Response);
        await Api.PutAsync("operators/hidden/profile", """{"experience":"quick"}""");

        await AssertForbiddenAsync("PUT", "analyses/response/Quick", Response);
        await AssertForbiddenAsync("DELETE", "analyses/response/quick");
        await north.PutAsync("analyses/heart/quick", Heart(post: ""));
    }

    [Fact]
    public async Task What_applies_only_to_their_own_crews_is_theirs_to_change()
    {
        await north.PutAsync("analyses/heart/mine", Heart("ours"));
        await north.PutAsync("analyses/heart/mine", Heart("ours", task: "C"));
        await north.OkAsync("DELETE", "analyses/heart/mine", null);

        await north.PutAsync("analyses/response/quick", Response);
        await north.PutAsync("operators/anna/profile", """{"experience":"quick"}""");
        await north.PutAsync("analyses/response/quick", Response);
        await north.RefusedAsync(409, "DELETE", "analyses/response/quick");
    }

    private static string Heart(string post, string task = "B") =>
        $$"""{"steps":[{"task":"{{task}}","conditions":[]}],"post":"{{post}}"}""";

    private async Task AddAsync(string id, string assignment)
    {
        await Agent.SendAsync(id, 0.1);
        await Api.OkAsync("PATCH", $"operators/{id}", assignment);
    }

    private async Task AssertForbiddenAsync(string method, string path, string? body = null)
    {
        var reason = await north.RefusedAsync(403, method, path, body);
        Assert.Contains("outside your crews", reason);
        Assert.DoesNotMatch("hidden|newcomer|South|West", reason);
    }
}
