using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Tests.Room;

namespace OperatorMonitor.Core.Tests.OwnPage;

/// <summary>A room in which anna has a personal link, and the desk d1 a link of its own.</summary>
public abstract class OwnPageTest : RoomTest
{
    private string annasSecret = "";
    private string deskSecret = "";

    internal string Code { get; private set; } = "";

    internal ApiClient AnnasPage => new(Api.Site, annasSecret);

    internal ApiClient DeskPage => new(Api.Site, deskSecret);

    public override async Task InitializeAsync()
    {
        await base.InitializeAsync();
        if (annasSecret.Length == 0)
        {
            var link = await Api.PostAsync("operators/anna/check-in/link");
            annasSecret = link.Text("url").Split('#')[1];
            Code = link.Text("code");
            deskSecret = (await Api.PostAsync("desks/d1/link")).Text("url").Split('#')[1];
        }
    }

    internal static string SignIn(string who, string code) => $$"""{"operator":"{{who}}","code":"{{code}}"}""";

    internal static Task<JsonNode> StateOfAsync(ApiClient page) => page.GetAsync("/check-in/state");

    internal static Task<JsonNode> ActAsync(ApiClient page, string action) =>
        page.PostAsync("/check-in/duty", $$"""{"action":"{{action}}"}""");

    /// <summary>Gives the desk's page as it is once anna has given her code there.</summary>
    internal async Task<ApiClient> SitDownAsync()
    {
        var answer = await DeskPage.PostAsync("/check-in/session", SignIn("anna", Code));
        return new ApiClient(Api.Site, $"{deskSecret}.{answer.Text("session")}");
    }

    /// <param name="kr">Null for a camera that sees no face.</param>
    internal static JsonObject Report(double? kr, double second, string? sitter = null) =>
        new()
        {
            ["ts"] = Start.AddSeconds(second).ToUnixMs(),
            ["sight"] = kr is null ? "no-face" : "seeing",
            ["kr"] = kr,
            ["sitter"] = sitter,
        };

    internal static string Reports(params JsonObject[] reports) =>
        new JsonObject
        {
            ["reports"] = new JsonArray([.. reports.Select(report => report.DeepClone())]),
        }.ToJsonString();

    /// <summary>From anna's own page, just now.</summary>
    internal Task<JsonNode> SeeAsync(double? kr) => AnnasPage.PostAsync("/check-in/camera", Reports(Report(kr, Now)));
}
