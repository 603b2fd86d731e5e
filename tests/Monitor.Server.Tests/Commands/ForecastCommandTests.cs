namespace OperatorMonitor.Server.Tests.Commands;

[Trait(Suite.Name, Suite.Full)]
public sealed class ForecastCommandTests : IDisposable
{
    private readonly string folder = Directory.CreateTempSubdirectory("opmon-test-").FullName;

    private string NoSite => Path.Combine(folder, "none");

    public void Dispose() => Directory.Delete(folder, recursive: true);

    [Fact]
    public async Task A_pattern_is_forecast_and_checked_with_no_site()
    {
        var finished = await RunAsync("--pattern", "LEN-", "--from", "2027-03-01", "--days", "4", "--rules", "eu");

        Assert.Equal(0, finished.Status);
        Assert.Matches(@"Tue 02 Mar 2027 06:00-14:00 .* 8 h between duties \(at least 11 h\)", finished.Output);
        Assert.Matches(@"Wed 03 Mar 2027 22:00-06:00  04:\d\d +7\.\d", finished.Output);
        Assert.False(Directory.Exists(NoSite));
    }

    [Fact]
    public async Task A_file_is_forecast_as_far_as_it_can_be_read()
    {
        var file = Path.Combine(folder, "roster.csv");
        await File.WriteAllTextAsync(
            file,
            "operator,start,end\nAnna,2027-03-27 18:00,2027-03-28 06:00\nBen,soon,later\n"
        );

        var finished = await RunAsync(file, "--json");

        Assert.Equal(1, finished.Status);
        Assert.StartsWith("Line 3:", finished.Error);
        var duty = Assert.Single(JsonNode.Parse(finished.Output)!["duties"]!.AsArray())!;
        Assert.Equal("Anna 2027-03-27T17:00:00Z 2027-03-28T04:00:00Z", duty.Pick("operator", "start", "end"));
        Assert.Equal((11 * 4) + 1, duty["items"]!.AsArray().Count);
    }

    private Task<Finished> RunAsync(params string[] arguments) =>
        Child.OpmonAsync(["forecast", "--data", NoSite, "--timezone", "Europe/Berlin", .. arguments]);
}
