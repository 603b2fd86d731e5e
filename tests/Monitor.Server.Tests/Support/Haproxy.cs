namespace OperatorMonitor.Server.Tests.Support;

/// <summary>Debian's HAProxy with deploy/haproxy.cfg, of which only the addresses are changed.</summary>
internal sealed class Haproxy : IDisposable
{
    private readonly Child process;

    public Haproxy(ServerProcess first, ServerProcess second)
    {
        var file = Path.Combine(first.Folder, "haproxy.cfg");
        var configuration = File.ReadAllText(Project.File("deploy", "haproxy.cfg"))
            .Replace("bind :5080", $"bind {Url.Authority}")
            .Replace("server-a:5080", first.Url.Authority)
            .Replace("server-b:5080", second.Url.Authority);
        File.WriteAllText(file, configuration);
        process = new Child(Project.Tool("haproxy"), ["-db", "-n", "100", "-f", file]);
    }

    public Uri Url { get; } = new($"http://127.0.0.1:{Ports.Free()}/");

    /// <summary>Waits until several requests in a row are answered, so that none can have gone to the other server.</summary>
    public Task ServesAsync(HttpClient browser, string path) =>
        Patience.UntilAsync(async () =>
        {
            using var patience = new CancellationTokenSource(TimeSpan.FromSeconds(3));
            try
            {
                var answers = await Task.WhenAll(
                    Enumerable.Range(0, 4).Select(_ => browser.GetAsync(new Uri(Url, path), patience.Token))
                );
                return answers.All(answer => answer.StatusCode == HttpStatusCode.OK);
            }
            catch (Exception error) when (error is HttpRequestException or OperationCanceledException)
            {
                return false;
            }
        });

    public void Dispose() => process.Dispose();
}
