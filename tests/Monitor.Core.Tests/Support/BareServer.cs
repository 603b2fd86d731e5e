using System.Text;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using MQTTnet;
using OperatorMonitor.Core.Data;
using OperatorMonitor.Core.Features.Access;
using OperatorMonitor.Core.Features.Ingest;
using OperatorMonitor.Core.Monitoring.Writing;
using OperatorMonitor.Core.Site;
using OperatorMonitor.Server.Access;
using OperatorMonitor.Server.Api;
using OperatorMonitor.Server.Configuration;
using OperatorMonitor.Server.Hosting;
using OperatorMonitor.Server.Mqtt;
using OperatorMonitor.Server.Storage;

namespace OperatorMonitor.Core.Tests.Support;

/// <summary>
/// The real services and jobs on a real database, with no web host and no socket. Messages go straight to the topic
/// router, and requests to the API's own handlers.
/// </summary>
internal sealed class BareServer : Publisher, IRunningSite
{
    private static readonly AgentIdentity Agent = new(Name, OperatorPattern.Parse("*"))
    {
        Desks = OperatorPattern.Parse("*"),
    };

    private readonly Database database;
    private readonly IHost host;

    private BareServer(
        DataFolder folder,
        ServerSettings settings,
        TimeProvider clock,
        Action<IServiceCollection>? adjust
    )
    {
        database = DatabaseFactory.Create(folder, settings.DatabaseUrl);
        var builder = Host.CreateEmptyApplicationBuilder(settings: null);
        var services = builder.Services;
        AddServices(services, folder, database, settings, clock);
        services.AddSingleton<IServerAddresses>(new Addresses(settings.PublicUrl ?? Url));
        services.AddSingleton<IHostLifetime, NoSignals>();
        adjust?.Invoke(services);
        host = builder.Build();
    }

    public static ServerSettings DefaultSettings { get; } = new([AnyPort], AnyPort, NodaTime.DateTimeZone.Utc);

    public Uri Url { get; } = new($"http://{Guid.NewGuid():N}.invalid/");

    private static IPEndPoint AnyPort => new(IPAddress.Loopback, 0);

    /// <param name="adjust">Replaces some of the services.</param>
    public static async Task<BareServer> StartAsync(
        DataFolder folder,
        ServerSettings settings,
        TimeProvider clock,
        Action<IServiceCollection>? adjust = null
    )
    {
        var server = new BareServer(folder, settings, clock, adjust);
        await server.host.StartAsync();
        SharedRoutes.Serve(server.Url, server.host.Services);
        return server;
    }

    public static void AddServices(
        IServiceCollection services,
        DataFolder folder,
        Database database,
        ServerSettings settings,
        TimeProvider clock
    )
    {
        services.AddSingleton(clock);
        services.AddSingleton(database);
        services.AddSingleton(folder);
        services.AddSingleton(settings);
        services.AddMonitoring(settings);

        // What the web's own services start is not needed.
        var ownJobs = services.Where(IsJob).ToList();
        services.AddRouting();
        services.AddAccess(folder, database, settings);
        services.AddApi();
        services.Where(IsJob).Except(ownJobs).ToList().ForEach(job => services.Remove(job));

        static bool IsJob(ServiceDescriptor service) => service.ServiceType == typeof(IHostedService);
    }

    public T Get<T>()
        where T : notnull => host.Services.GetRequiredService<T>();

    public override Task<MqttClientPublishResult> PublishAsync(string topic, string payload) =>
        PublishAsync(topic, payload, waited: TimeSpan.Zero);

    /// <param name="waited">In a broker's queue.</param>
    public async Task<MqttClientPublishResult> PublishAsync(string topic, string payload, TimeSpan waited)
    {
        var delivery = new BrokerDelivery(IsRetained: false, waited);
        var work = Get<TopicRouter>().Read(Agent, topic, Encoding.UTF8.GetBytes(payload), delivery);
        await Get<WriterLoop>().EnqueueAsync(work, CancellationToken.None);
        var result = await work.Done;
        var code = (MqttClientPublishReasonCode)AcknowledgementQueue.ReasonCodeOf(result.Status);
        return new MqttClientPublishResult(packetIdentifier: null, code, result.Reason, userProperties: []);
    }

    public async ValueTask DisposeAsync()
    {
        SharedRoutes.StopServing(Url);
        await host.StopAsync();
        await ((IAsyncDisposable)host).DisposeAsync();
        database.Dispose();
    }

    private sealed record Addresses(Uri PublicUrl) : IServerAddresses
    {
        public Uri MqttUrl { get; } = new("mqtt://opmon.invalid");
    }

    /// <summary>The usual lifetime would take the test process's signals.</summary>
    private sealed class NoSignals : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
