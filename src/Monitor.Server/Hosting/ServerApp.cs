using Microsoft.AspNetCore.Connections;
using Microsoft.AspNetCore.Server.Kestrel.Transport.Sockets;
using OperatorMonitor.Server.Access;
using OperatorMonitor.Server.Alarms;
using OperatorMonitor.Server.Analyses;
using OperatorMonitor.Server.Api;
using OperatorMonitor.Server.Broker;
using OperatorMonitor.Server.Catalog;
using OperatorMonitor.Server.CheckIns;
using OperatorMonitor.Server.Export;
using OperatorMonitor.Server.History;
using OperatorMonitor.Server.Import;
using OperatorMonitor.Server.Ingest;
using OperatorMonitor.Server.Interventions;
using OperatorMonitor.Server.Live;
using OperatorMonitor.Server.Notifications;
using OperatorMonitor.Server.Privacy;
using OperatorMonitor.Server.Review;
using OperatorMonitor.Server.Shifts;
using OperatorMonitor.Web.Shell;

namespace OperatorMonitor.Server.Hosting;

/// <summary>The web application, with everything wired together.</summary>
internal static class ServerApp
{
    public static WebApplication Build(DataFolder folder, Database database, ServerSettings settings, TimeProvider clock)
    {
        // The empty builder reads no appsettings.json or ASPNETCORE_ variable, so nothing but our settings can open a port.
        var builder = WebApplication.CreateEmptyBuilder(new() { ApplicationName = "opmon", ContentRootPath = AppContext.BaseDirectory, EnvironmentName = Environments.Production });
        builder.WebHost.UseStaticWebAssets().UseSockets(TuneSockets).UseKestrelCore().ConfigureKestrel(kestrel =>
        {
            var site = kestrel.ApplicationServices.GetRequiredService<Site>();
            kestrel.AddServerHeader = false;
            kestrel.Limits.MaxRequestBufferSize = 64 * 1024;
            foreach (var endpoint in settings.Http)
                kestrel.Listen(endpoint, listener => site.HttpListeners.Add(ServerCertificate.Protect(listener, settings.Certificate, isHttp: true)));
            if (kestrel.ApplicationServices.GetService<EmbeddedBroker>() is { } broker)
                kestrel.Listen(settings.Mqtt, listener => (site.MqttListener = ServerCertificate.Protect(listener, settings.Certificate, isHttp: false)).Run(broker.ServeAsync));
        });
        AddLogging(builder.Logging, settings.LogsJson);

        var services = builder.Services.AddSingleton(clock).AddSingleton(database).AddSingleton(folder).AddSingleton(settings).AddPort<ISite, Site>();
        services.Configure<HostOptions>(host => host.ShutdownTimeout = TimeSpan.FromSeconds(5));
        AddMonitoring(services);
        AddBroker(services, settings);
        services.AddRouting().AddAccess(folder, database, settings);
        services.AddWindowsService().AddBrowserGuards();
        services.AddApi();

        // A page that loses its connection reloads, so a circuit that has lost its page is of no further use. A message must hold a pasted table.
        services.AddRazorComponents().AddInteractiveServerComponents(circuits => circuits.DisconnectedCircuitMaxRetained = 0)
            .AddHubOptions(hub => hub.MaximumReceiveMessageSize = 256 * 1024);

        var app = builder.Build();
        app.UseExceptionHandler().UseStatusCodePages(ApiErrors.ExplainBareRefusalAsync);
        app.UseBrowserGuards(settings);
        app.UseRouting().UseAuthentication().UseAuthorization().UseAntiforgery();
        app.MapStaticAssets().AllowAnonymous();
        app.MapApi();
        if (settings.Oidc is not null)
            app.MapSingleSignOn();
        app.MapRazorComponents<App>().AddInteractiveServerRenderMode(options => options.ContentSecurityFrameAncestorsPolicy = null);
        return app;
    }

    /// <summary>For many connections with small messages. The last three each save a system call or a change of thread on every one.</summary>
    private static void TuneSockets(SocketTransportOptions sockets) =>
        (sockets.Backlog, sockets.MaxReadBufferSize, sockets.WaitForDataBeforeAllocatingBuffer, sockets.IOQueueCount, sockets.UnsafePreferInlineScheduling) = (4096, 64 * 1024, false, 0, true);

    private static void AddMonitoring(IServiceCollection services)
    {
        services.AddSingleton<LiveBoard>().AddSingleton<RevisionCache>().AddSingleton<Committer>().AddRunning<WriterLoop>();
        services.AddSingleton<Intake>().AddSingleton<ConnectionFaultLog>().AddSingleton<RejectionLog>();
        services.AddRunning<AgentPresence>().AddPort<IAgents, AgentService>().AddPort<ICheckIns, CheckInService>().AddSingleton<OperatorCheckInService>();
        services.AddRunning<HubFeed>().AddRunning<ConsoleFeed>().AddSingleton<ILiveFeed>(provider => provider.GetRequiredService<ConsoleFeed>());
        services.AddPort<IAlarmDesk, AlarmService>().AddPort<IHistory, HistoryService>().AddPort<ICatalog, CatalogService>().AddPort<IInterventions, InterventionService>();
        services.AddSingleton<ChannelSecretProtector>().AddSingleton<HttpTransport>().AddSingleton<NotificationSender>().AddPort<IChannels, ChannelService>().AddRunning<OutboxDispatcher>().AddRunning<SystemHealthNotifier>();
        services.AddPort<IReview, ReviewService>().AddPort<IShifts, ShiftService>().AddPort<IImports, ImportService>().AddSingleton<ReadingExport>().AddPort<IAnalyses, AnalysisService>();
        services.AddSingleton<AuditLog>().AddRunning<RetentionSweeper>().AddPort<IPrivacy, PrivacyService>();
    }

    private static void AddBroker(IServiceCollection services, ServerSettings settings)
    {
        if (settings.Broker is null)
            services.AddRunning<EmbeddedBroker>().AddSingleton<IStatePublisher>(provider => provider.GetRequiredService<EmbeddedBroker>());
        else
            services.AddRunning<BrokerLink>().AddSingleton<IStatePublisher>(provider => provider.GetRequiredService<BrokerLink>());
        if (settings.PublishesState)
            services.AddRunning<StateFeed>();
    }

    private static void AddLogging(ILoggingBuilder logging, bool asJson) => logging
        .AddJsonConsole(json => (json.UseUtcTimestamp, json.TimestampFormat) = (true, "yyyy-MM-ddTHH:mm:ss.fffZ"))
        .AddSimpleConsole(console => (console.SingleLine, console.UseUtcTimestamp, console.TimestampFormat) = (true, true, "yyyy-MM-ddTHH:mm:ssZ "))
        .AddConsole(console => (console.LogToStandardErrorThreshold, console.FormatterName) = (LogLevel.Trace, asJson ? "json" : "simple"))

        // Request logs would hold operators' ids and the hub's token.
        .AddFilter("Microsoft", LogLevel.Warning)
        .AddFilter("System", LogLevel.Warning)
        .AddFilter("OperatorMonitor.Server.Access.TokenHandler", LogLevel.Warning)
        .AddFilter("Microsoft.AspNetCore.DataProtection", LogLevel.Error)

        // A failed start is reported in one line, and a cookie from an earlier demo is no error.
        .AddFilter("Microsoft.Extensions.Hosting.Internal.Host", LogLevel.Critical)
        .AddFilter("Microsoft.AspNetCore.Antiforgery", LogLevel.Critical);
}
