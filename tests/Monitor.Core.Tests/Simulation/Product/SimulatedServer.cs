using Microsoft.AspNetCore.DataProtection;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Data;
using OperatorMonitor.Core.Features.Notifications;
using OperatorMonitor.Core.Monitoring;
using OperatorMonitor.Core.Monitoring.Writing;
using OperatorMonitor.Engine.Alarms;

namespace OperatorMonitor.Core.Tests.Simulation;

/// <summary>A <see cref="BareServer"/> on which only the writer runs by itself, so nothing happens but what a step asks for.</summary>
internal sealed class SimulatedServer : IAsyncDisposable
{
    public static readonly Actor Admin = new("sam", Role.Admin);

    private readonly CancellationTokenSource stopping = new();
    private readonly BareServer server;
    private readonly ErrorLog errors;
    private readonly MonitorDb outbox;

    private SimulatedServer(BareServer server)
    {
        this.server = server;
        errors = Get<ErrorLog>();
        outbox = Get<Database>().Connect();
        outbox.Database.OpenConnection();
    }

    private WriterLoop Writer => Get<WriterLoop>();

    /// <param name="databaseUrl">Null for SQLite.</param>
    public static async Task<SimulatedServer> StartAsync(
        DataFolder folder,
        string? databaseUrl,
        TimeProvider clock,
        IChannelTransport transport
    )
    {
        var settings = BareServer.DefaultSettings with { DatabaseUrl = databaseUrl };
        var server = await BareServer.StartAsync(folder, settings, clock, services =>
        {
            services.RemoveAll<IHostedService>();
            services.AddHostedService(provider => provider.GetRequiredService<WriterLoop>());
            services.RemoveAll<IChannelTransport>();
            services.AddSingleton(transport);
            services.AddSingleton<IDataProtectionProvider, NoEncryption>();
            services.AddSingleton(typeof(ILogger<>), typeof(ErrorLog.Logger<>));
            services.AddSingleton<ErrorLog>();
        });
        return new SimulatedServer(server);
    }

    public T Get<T>()
        where T : notnull => server.Get<T>();

    public Dictionary<string, ShownOperator> ReadBoard() => ShownOperator.AllOn(Get<LiveBoard>().Snapshot());

    public List<WaitingNotice> ReadOutbox() => WaitingNotice.AllIn(outbox);

    /// <summary>Who went off duty after this time, and when, since the clock was last set back. Oldest first.</summary>
    public List<(string Who, DateTime At)> ReadDepartures(DateTime after)
    {
        var changes = outbox.DutyChanges.AsNoTracking().OrderBy(row => row.Id).AsEnumerable();
        var sinceSetBack = changes
            .GroupBy(row => row.OperatorId)
            .SelectMany(own => own.Reverse().TakeWhile(row => row.At > after));
        var ids = outbox.Operators.ToDictionary(row => row.Id, row => row.Text);
        var departures = sinceSetBack.Where(row => row.Duty == Duty.Off && row.Since == row.At);
        return [.. departures.OrderBy(row => (row.At, row.Id)).Select(row => (ids[row.OperatorId], row.At))];
    }

    /// <summary>The alarms that the journal has as recovered after its row with this number, oldest first.</summary>
    public List<(long Row, string Who)> ReadRecoveries(long after)
    {
        var rows =
            from row in outbox.AlarmEvents
            where row.Sequence > after && row.Change == AlarmChange.Ended && row.EndReason == EndReason.Recovered
            join owner in outbox.Operators on row.OperatorId equals owner.Id
            orderby row.Sequence
            select new { row.Sequence, owner.Text };
        return [.. rows.AsEnumerable().Select(row => (row.Sequence, row.Text))];
    }

    /// <summary>Commits whatever has fallen due by the clock.</summary>
    public Task CatchUpAsync() => WithoutErrorAsync(Writer.RunAsync(_ => { }));

    /// <summary>The server tells a freeze by the machine's real time, so here it is told of one.</summary>
    /// <param name="moveClock">Runs on the writer's thread, which therefore sees none of the time between.</param>
    public async Task FreezeAsync(DateTime thawsAt, Action moveClock)
    {
        var freezing = Writer.RunAsync(batch =>
        {
            OutageTracker.OnThawed(batch, thawsAt);
            moveClock();
        });
        await WithoutErrorAsync(freezing);
        await CatchUpAsync();
    }

    public Task DrainAsync(string channel) =>
        WithoutErrorAsync(Get<OutboxDispatcher>().DrainAsync(channel, stopping.Token));

    public async Task PublishAsync(string topic, string payload, TimeSpan waited = default)
    {
        var publishing = server.PublishAsync(topic, payload, waited);
        await WithoutErrorAsync(publishing);
        if (await publishing is { IsSuccess: false } result)
        {
            throw new InvalidOperationException($"A message was rejected: {result.ReasonString}");
        }
    }

    public async ValueTask DisposeAsync()
    {
        await stopping.CancelAsync();
        await outbox.DisposeAsync();
        await server.DisposeAsync();
        stopping.Dispose();
    }

    /// <summary>A writer that fails would keep the work waiting for ever.</summary>
    private async Task WithoutErrorAsync(Task work)
    {
        await Task.WhenAny(work, errors.First);
        if (errors.First.IsCompleted)
        {
            throw new InvalidOperationException("The server logged an error.", await errors.First);
        }

        await work;
    }

    private sealed class NoEncryption : IDataProtector
    {
        public IDataProtector CreateProtector(string purpose) => this;

        public byte[] Protect(byte[] plaintext) => plaintext;

        public byte[] Unprotect(byte[] protectedData) => protectedData;
    }
}
