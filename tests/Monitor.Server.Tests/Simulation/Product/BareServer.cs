using System.Text;
using Microsoft.AspNetCore.DataProtection;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;
using Microsoft.Extensions.Logging;
using NodaTime;
using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Data;
using OperatorMonitor.Core.Features.Access;
using OperatorMonitor.Core.Features.Ingest;
using OperatorMonitor.Core.Features.Notifications;
using OperatorMonitor.Core.Monitoring;
using OperatorMonitor.Core.Monitoring.Writing;
using OperatorMonitor.Core.Site;
using OperatorMonitor.Engine.Alarms;
using OperatorMonitor.Server.Configuration;
using OperatorMonitor.Server.Hosting;
using OperatorMonitor.Server.Mqtt;
using OperatorMonitor.Server.Storage.Sqlite;

namespace OperatorMonitor.Server.Tests.Simulation;

/// <summary>
/// The real services on a real database, with no web host and no socket. Only the writer runs by itself, so nothing
/// happens but what a step asks for.
/// </summary>
internal sealed class BareServer : IAsyncDisposable
{
    public static readonly Actor Admin = new("sam", Role.Admin);

    private static readonly AgentIdentity Agent = new("gateway", OperatorPattern.Parse("*"))
    {
        Desks = OperatorPattern.Parse("*"),
    };
    private static readonly ServerSettings Settings = new([], new IPEndPoint(IPAddress.Loopback, 0), DateTimeZone.Utc);

    // Compiled, because it is asked after every commit.
    private static readonly Func<MonitorDb, long, IEnumerable<ValueTuple<long, string>>> Recoveries = EF.CompileQuery(
        (MonitorDb db, long after) =>
            from row in db.AlarmEvents
            where row.Sequence > after && row.Change == AlarmChange.Ended && row.EndReason == EndReason.Recovered
            join owner in db.Operators on row.OperatorId equals owner.Id
            orderby row.Sequence
            select ValueTuple.Create(row.Sequence, owner.Text)
    );

    private readonly ErrorLog errors = new();
    private readonly CancellationTokenSource stopping = new();
    private readonly SqliteDatabase database;
    private readonly ServiceProvider services;
    private readonly MonitorDb outbox;

    private BareServer(DataFolder folder, TimeProvider clock, IChannelTransport transport)
    {
        database = new SqliteDatabase(folder);
        outbox = database.Connect();
        outbox.Database.OpenConnection();

        var collection = new ServiceCollection();
        collection.AddMonitoring(Settings);
        collection.RemoveAll<IChannelTransport>();
        collection.AddSingleton(transport);
        collection.AddSingleton(Settings);
        collection.AddSingleton(clock);
        collection.AddSingleton<Database>(database);
        collection.AddSingleton<IDataProtectionProvider, NoEncryption>();
        collection.AddSingleton<IServerAddresses, NoAddresses>();
        collection.AddSingleton(typeof(ILogger<>), typeof(ErrorLog.Logger<>));
        collection.AddSingleton(errors);
        services = collection.BuildServiceProvider();
    }

    private WriterLoop Writer => Get<WriterLoop>();

    public static async Task<BareServer> StartAsync(DataFolder folder, TimeProvider clock, IChannelTransport transport)
    {
        var server = new BareServer(folder, clock, transport);
        await server.Writer.StartingAsync(CancellationToken.None);
        return server;
    }

    public T Get<T>()
        where T : notnull => services.GetRequiredService<T>();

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
    public List<(long Row, string Who)> ReadRecoveries(long after) => [.. Recoveries(outbox, after)];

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
        var delivery = new BrokerDelivery(IsRetained: false, waited);
        var work = Get<TopicRouter>().Read(Agent, topic, Encoding.UTF8.GetBytes(payload), delivery);
        await Writer.EnqueueAsync(work, CancellationToken.None);
        await WithoutErrorAsync(work.Done);

        var result = await work.Done;
        if (result.Status != IngestStatus.Accepted)
        {
            throw new InvalidOperationException($"A message was rejected: {result.Reason}");
        }
    }

    public async ValueTask DisposeAsync()
    {
        await stopping.CancelAsync();
        if (!errors.First.IsCompleted)
        {
            // Asked on its own thread, the writer stops at once and not at its next tick.
            await Writer.RunAsync(_ => Writer.StoppedAsync(CancellationToken.None));
        }

        await services.DisposeAsync();
        await outbox.DisposeAsync();
        database.Dispose();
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

    private sealed class NoAddresses : IServerAddresses
    {
        public Uri PublicUrl { get; } = new("http://opmon.invalid/");

        public Uri MqttUrl { get; } = new("mqtt://opmon.invalid");
    }
}
