namespace OperatorMonitor.Server.Tests.Browser;

/// <summary>A site with a fake clock that can also run, since a page dims when the clock stands still.</summary>
internal sealed class TickingSite : SiteTest, IAsyncDisposable
{
    private readonly PeriodicTimer timer = new(TimeSpan.FromSeconds(1));
    private Task ticking = Task.CompletedTask;

    internal override IReadOnlyList<string> PushHosts => ["127.0.0.1"];

    public DateTime Now => Clock.GetUtcNow().UtcDateTime;

    /// <summary>A server that stops in good order says goodbye to open pages, and they may log that as an error.</summary>
    public Func<Task> ClosePagesAsync { get; set; } = () => Task.CompletedTask;

    /// <summary>At 08:00 UTC tomorrow.</summary>
    public static async Task<TickingSite> StartAsync()
    {
        // The browser goes by the real date, and would drop a sign-in cookie from the past.
        var site = new TickingSite();
        site.Clock.SetUtcNow(DateTime.UtcNow.Date.AddDays(1).AddHours(8));
        await site.InitializeAsync();
        return site;
    }

    public void StartTicking() => ticking = TickAsync();

    public Task PassUntilAsync(DateTime utc) => PassAsync((utc - Now).TotalSeconds);

    async ValueTask IAsyncDisposable.DisposeAsync()
    {
        await ClosePagesAsync();
        timer.Dispose();
        await ticking;
        await DisposeAsync();
    }

    private async Task TickAsync()
    {
        while (await timer.WaitForNextTickAsync())
        {
            await PassAsync(1);
        }
    }
}
