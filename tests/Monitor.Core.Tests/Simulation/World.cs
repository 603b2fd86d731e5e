using OperatorMonitor.Server.Storage;

namespace OperatorMonitor.Core.Tests.Simulation;

/// <summary>All that a step can act on and a check can look at: the product, its model, and their clock.</summary>
internal sealed class World : IAsyncDisposable
{
    private const int MostFailures = 3;

    private readonly ScratchFolder folder = new();

    /// <summary>Null on SQLite.</summary>
    private string? databaseUrl;

    // Null while it is down.
    private SimulatedServer? server;

    private World(Timeline timeline)
    {
        Model = new ExpectedSite(Clock);
        Transport = new WebhookTransport(Clock, timeline);
    }

    public DayClock Clock { get; } = new();

    public ExpectedSite Model { get; }

    public SupervisorCheck Supervisor { get; } = new();

    public WebhookTransport Transport { get; }

    public SimulatedServer Server => server ?? throw new InvalidOperationException("The server is down.");

    /// <summary>As of the last <see cref="SettleAsync"/>, like <see cref="Outbox"/>.</summary>
    public Dictionary<string, ShownOperator> Board { get; private set; } = [];

    public List<WaitingNotice> Outbox { get; private set; } = [];

    /// <summary>When a channel that works can next be sent something. Null if nothing waits for one.</summary>
    public TimeSpan? NextSending =>
        Outbox
            .Where(notice => !Transport.IsFailing(notice.Channel))
            .Select(notice => (TimeSpan?)Clock.SteadyAt(notice.RetryAt ?? notice.DueAt))
            .Where(time => time > Clock.Now)
            .Min();

    public static async Task<World> StartAsync(Timeline timeline, bool onPostgres)
    {
        var site = await MorningSite.GetAsync();
        var world = new World(timeline);
        File.WriteAllBytes(world.folder.Data.DatabaseFile, site.Database);
        if (onPostgres)
        {
            await world.MoveToPostgresAsync();
        }

        await world.StartServerAsync();
        return world;
    }

    public Task JumpToAsync(TimeSpan time)
    {
        Clock.MoveTo(time);
        return Server.CatchUpAsync();
    }

    public async Task RestartAsync(TimeSpan downtime)
    {
        await StopServerAsync();
        Clock.MoveTo(Clock.Now + downtime);
        await StartServerAsync();
    }

    /// <summary>Brings the model up to the clock, sends what is due, and looks at the product.</summary>
    public async Task SettleAsync()
    {
        Model.AdvanceTo(Clock.Now);
        Outbox = Server.ReadOutbox();
        var channelsToDrain = Cast.Channels.Where(IsWorthDraining).ToList();
        foreach (var channel in channelsToDrain)
        {
            await Server.DrainAsync(channel);
        }

        if (channelsToDrain.Count > 0)
        {
            Outbox = Server.ReadOutbox();
        }

        Board = Server.ReadBoard();
    }

    public bool HasNoticeDue(string channel) =>
        Outbox.Exists(notice => notice.Channel == channel && notice.DueAt <= Clock.Wall);

    public async ValueTask DisposeAsync()
    {
        using (folder)
        {
            await StopServerAsync();
        }
    }

    /// <summary>A failing channel is tried a few times, since all further attempts would go the same way.</summary>
    private bool IsWorthDraining(string channel)
    {
        var hasFailedEnough = Outbox.Exists(notice => notice.Channel == channel && notice.Attempts >= MostFailures);
        var isHopeless = hasFailedEnough && Transport.IsFailing(channel);

        // A repeat is not in the outbox until a drain finds it due.
        var mayHaveSomething = HasNoticeDue(channel) || Transport.Inboxes[channel].GetsRepeats;
        return mayHaveSomething && !isHopeless;
    }

    private async Task MoveToPostgresAsync()
    {
        databaseUrl = (await Postgres.Shared).NewDatabase();
        using var file = await DatabaseFactory.OpenAsync(folder.Data);
        using var shared = await DatabaseFactory.OpenAsync(folder.Data, databaseUrl);
        SiteCopy.Run(file, shared, folder.Data);
    }

    private async Task StartServerAsync() =>
        server = await SimulatedServer.StartAsync(folder.Data, databaseUrl, Clock.Provider, Transport);

    private async Task StopServerAsync()
    {
        if (server is { } running)
        {
            server = null;
            await running.DisposeAsync();
        }
    }
}
