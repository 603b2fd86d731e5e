using System.CommandLine;
using System.Text.Json;
using System.Text.RegularExpressions;
using OperatorMonitor.Engine.Models;
using OperatorMonitor.Server.Cli;
using PublicApiGenerator;

namespace OperatorMonitor.Server.Tests.Api;

/// <summary>What is public is a promise, so it is recorded, and a change to it has to be made on purpose.</summary>
public class PromiseTests : ServerTest
{
    private static readonly JsonSerializerOptions Readable = new()
    {
        WriteIndented = true,
        NewLine = "\n",
        Encoder = System.Text.Encodings.Web.JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };

    [Fact]
    public async Task The_http_api_is_as_recorded()
    {
        var document = (await Api.GetAsync("/openapi/v1.json")).AsObject();
        document.Remove("servers");
        await AssertRecordedAsync("openapi.json", document.ToJsonString(Readable));
    }

    [Fact]
    public Task The_engines_public_api_is_as_recorded() =>
        AssertRecordedAsync(
            "engine.txt",
            typeof(PerformanceModel).Assembly.GeneratePublicApi(new() { IncludeAssemblyAttributes = false })
        );

    [Fact]
    public Task The_commands_and_their_flags_are_as_recorded()
    {
        static IEnumerable<string> LinesOf(Command command, string path)
        {
            var arguments = command.Arguments.Select(argument => $"{path} {argument.Name}");
            var flags = command.Options.Select(option => $"{path} {option.Name}");
            var below = command.Subcommands.SelectMany(each => LinesOf(each, $"{path} {each.Name}"));
            return [path, .. arguments, .. flags, .. below];
        }

        return AssertRecordedAsync("commands.txt", string.Join('\n', LinesOf(OpmonCli.CreateRoot(), "opmon")));
    }

    [Fact]
    public void Every_link_in_the_manual_leads_somewhere()
    {
        static IEnumerable<string> Anchors(string page) =>
            Regex
                .Matches(File.ReadAllText(page), "(?m)^#+ (.*)")
                .Select(heading =>
                    Regex.Replace(heading.Groups[1].Value.ToLowerInvariant(), @"[^\w -]", "").Replace(' ', '-')
                );
        var links = (
            from page in Directory
                .GetFiles(Project.File("docs"), "*.md")
                .Concat(Directory.GetFiles(Project.File(), "*.md"))
            from link in Regex.Matches(File.ReadAllText(page), @"\]\((?!http)([^)#]*)#?([^)]*)\)")
            select (
                Page: page,
                Target: link.Groups[1].Length == 0
                    ? page
                    : Path.Combine(Path.GetDirectoryName(page)!, link.Groups[1].Value),
                Anchor: link.Groups[2].Value
            )
        ).ToList();
        Assert.NotEmpty(links);
        Assert.All(links, link =>
            Assert.True(
                Path.Exists(link.Target) && (link.Anchor.Length == 0 || Anchors(link.Target).Contains(link.Anchor))
            )
        );
    }

    internal static async Task AssertRecordedAsync(string name, string now)
    {
        var (recorded, received) = (
            Project.File("docs", "promises", name),
            Project.File("artifacts", "promises", name)
        );
        Directory.CreateDirectory(Path.GetDirectoryName(received)!);
        await File.WriteAllTextAsync(received, now = $"{now.ReplaceLineEndings("\n").TrimEnd()}\n");
        var promised = File.Exists(recorded) ? await File.ReadAllTextAsync(recorded) : "";
        var gone = string.Join('\n', promised.Split('\n').Except(now.Split('\n')).Take(10));
        Assert.True(
            now == promised,
            $"It has changed. If that only adds, copy {received} over {recorded}. These lines are gone:\n{gone}"
        );
    }
}
