using Microsoft.AspNetCore.Connections;
using Microsoft.AspNetCore.Server.Kestrel.Transport.Sockets;
using OperatorMonitor.Core.Data;
using OperatorMonitor.Core.Features.Agents;
using OperatorMonitor.Core.Features.Alarms;
using OperatorMonitor.Core.Features.Analyses;
using OperatorMonitor.Core.Features.Catalog;
using OperatorMonitor.Core.Features.CheckIns;
using OperatorMonitor.Core.Features.Export;
using OperatorMonitor.Core.Features.History;
using OperatorMonitor.Core.Features.Import;
using OperatorMonitor.Core.Features.Ingest;
using OperatorMonitor.Core.Features.Interventions;
using OperatorMonitor.Core.Features.Notifications;
using OperatorMonitor.Core.Features.Privacy;
using OperatorMonitor.Core.Features.Review;
using OperatorMonitor.Core.Features.Shifts;
using OperatorMonitor.Core.Monitoring;
using OperatorMonitor.Core.Site;
using OperatorMonitor.Server.Access;
using OperatorMonitor.Server.Api;
using OperatorMonitor.Server.Channels;
using OperatorMonitor.Server.Configuration;
using OperatorMonitor.Server.Mqtt;
using OperatorMonitor.Web.Shell;

namespace OperatorMonitor.Server.Hosting;

/// <summary>The web application, with everything wired together.</summary>
internal static class ServerApp
{
    public static WebApplication Build(
        DataFolder folder,
        Database database,
        ServerSettings settings,
        TimeProvider clock
    )
    {
        // The empty builder reads no appsettings.json or ASPNETCORE_ variable, so nothing but our settings can open a port.
        var builder = WebApplication.CreateEmptyBuilder(
            new()
            {
                ApplicationName = "opmon",
                ContentRootPath = AppContext.BaseDirectory,
                EnvironmentName = Environments.Production,
            }
        );
        builder
            .WebHost.UseStaticWebAssets()
            .UseSockets(TuneSockets)
            .UseKestrelCore()
            .ConfigureKestrel(kestrel =>
            {
                var site = kestrel.ApplicationServices.GetRequiredService<ServerAddresses>();
                kestrel.AddServerHeader = false;
                kestrel.Limits.MaxRequestBufferSize = 64 * 1024;
                foreach (var endpoint in settings.Http)
                {
                    kestrel.Listen(endpoint, listener =>
                        site.HttpListeners.Add(ServerCertificate.Protect(listener, settings.Certificate, isHttp: true))
                    );
                }

                if (kestrel.ApplicationServices.GetService<EmbeddedBroker>() is { } broker)
                {
                    kestrel.Listen(settings.Mqtt, listener =>
                        (
                            site.MqttListener = ServerCertificate.Protect(listener, settings.Certificate, isHttp: false)
                        ).Run(broker.ServeAsync)
                    );
                }
            });
        AddLogging(builder.Logging, settings.LogsJson);

        var services = builder
            .Services.AddSingleton(clock)
            .AddSingleton(database)
            .AddSingleton(folder)
            .AddSingleton(settings);
        services.AddSingleton(
            new SiteOptions(
                settings.Zone,
                HasOwnBroker: settings.Broker is not null,
                HasSingleSignOn: settings.Oidc is not null,
                settings.IsDemo
            )
        );
        services
            .AddSingleton<ServerAddresses>()
            .AddSingleton<IServerAddresses>(provider => provider.GetRequiredService<ServerAddresses>())
            .AddSingleton<SiteInfo>();
        services.Configure<HostOptions>(host => host.ShutdownTimeout = TimeSpan.FromSeconds(5));
        AddMonitoring(services);
        AddBroker(services, settings);
        services.AddRouting().AddAccess(folder, database, settings);
        services.AddWindowsService().AddBrowserGuards();
        services.AddApi();

        // A page that loses its connection reloads, so a circuit that has lost its page is of no further use. A message must hold a pasted table.
        services
            .AddRazorComponents()
            .AddInteractiveServerComponents(circuits => circuits.DisconnectedCircuitMaxRetained = 0)
            .AddHubOptions(hub => hub.MaximumReceiveMessageSize = 256 * 1024);

        var app = builder.Build();
        app.UseExceptionHandler().UseStatusCodePages(ApiErrors.ExplainBareRefusalAsync);
        app.UseBrowserGuards(settings);
        app.UseRouting().UseAuthentication().UseAuthorization().UseAntiforgery();
        app.MapStaticAssets().AllowAnonymous();
        app.MapApi();
        if (settings.Oidc is not null)
        {
            app.MapSingleSignOn();
        }

        app.MapRazorComponents<App>()
            .AddInteractiveServerRenderMode(options => options.ContentSecurityFrameAncestorsPolicy = null);
        return app;
    }

    /// <summary>For many connections with small messages. The last three each save a system call or a change of thread on every one.</summary>
    private static void TuneSockets(SocketTransportOptions sockets) =>
        (
            sockets.Backlog,
            sockets.MaxReadBufferSize,
            sockets.WaitForDataBeforeAllocatingBuffer,
            sockets.IOQueueCount,
            sockets.UnsafePreferInlineScheduling
        ) = (4096, 64 * 1024, false, 0, true);

    private static void AddMonitoring(IServiceCollection services)
    {
        services
            .AddSingleton<LiveBoard>()
            .AddSingleton<RevisionCache>()
            .AddSingleton<Committer>()
            .AddRunning<WriterLoop>();
        services
            .AddSingleton<ReadingIntake>()
            .AddSingleton<TopicRouter>()
            .AddSingleton<ConnectionFaultLog>()
            .AddSingleton<RejectionLog>();
        services
            .AddRunning<AgentPresence>()
            .AddSingleton<AgentService>()
            .AddSingleton<CheckInService>()
            .AddSingleton<OperatorCheckInService>();
        services.AddRunning<HubFeed>().AddRunning<ConsoleFeed>();
        services
            .AddSingleton<AlarmService>()
            .AddSingleton<HistoryService>()
            .AddSingleton<CatalogService>()
            .AddSingleton<InterventionService>();
        services
            .AddSingleton<ChannelSecretProtector>()
            .AddSingleton<IChannelTransport, HttpTransport>()
            .AddSingleton<IChannelTransport, MailTransport>()
            .AddSingleton<NotificationSender>()
            .AddSingleton<ChannelService>()
            .AddRunning<OutboxDispatcher>()
            .AddRunning<SystemHealthNotifier>();
        services
            .AddSingleton<ReviewService>()
            .AddSingleton<ShiftService>()
            .AddSingleton<ImportService>()
            .AddSingleton<ReadingExport>()
            .AddSingleton<AnalysisService>();
        services.AddSingleton<AuditLog>().AddRunning<RetentionSweeper>().AddSingleton<PrivacyService>();
    }

    private static void AddBroker(IServiceCollection services, ServerSettings settings)
    {
        if (settings.Broker is null)
        {
            services
                .AddRunning<EmbeddedBroker>()
                .AddSingleton<IStatePublisher>(provider => provider.GetRequiredService<EmbeddedBroker>());
        }
        else
        {
            services
                .AddRunning<BrokerLink>()
                .AddSingleton<IStatePublisher>(provider => provider.GetRequiredService<BrokerLink>());
        }

        if (settings.PublishesState)
        {
            services.AddRunning<StateFeed>();
        }
    }

    private static void AddLogging(ILoggingBuilder logging, bool asJson) =>
        logging
            .AddJsonConsole(json => (json.UseUtcTimestamp, json.TimestampFormat) = (true, "yyyy-MM-ddTHH:mm:ss.fffZ"))
            .AddSimpleConsole(console =>
                (console.SingleLine, console.UseUtcTimestamp, console.TimestampFormat) = (
                    true,
                    true,
                    "yyyy-MM-ddTHH:mm:ssZ "
                )
            )
            .AddConsole(console =>
                (console.LogToStandardErrorThreshold, console.FormatterName) = (
                    LogLevel.Trace,
                    asJson ? "json" : "simple"
                )
            )
            // Request logs would hold operators' ids and the hub's token.
            .AddFilter("Microsoft", LogLevel.Warning)
            .AddFilter("System", LogLevel.Warning)
            .AddFilter("OperatorMonitor.Server.Access.TokenHandler", LogLevel.Warning)
            .AddFilter("Microsoft.AspNetCore.DataProtection", LogLevel.Error)
            // A failed start is reported in one line, and a cookie from an earlier demo is no error.
            .AddFilter("Microsoft.Extensions.Hosting.Internal.Host", LogLevel.Critical)
            .AddFilter("Microsoft.AspNetCore.Antiforgery", LogLevel.Critical);
}
