using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Features.Agents;
using OperatorMonitor.Core.Monitoring;
using OperatorMonitor.Engine.Alarms;
using OperatorMonitor.Server.Access;
using Prometheus;

namespace OperatorMonitor.Server.Api;

/// <summary>Counts for the whole site. No value or label is about one person.</summary>
internal static class MetricsRoute
{
    public static void MapMetrics(this WebApplication app) =>
        app.MapGet(
                "/metrics",
                (LiveBoard board, AgentPresence agents, TimeProvider clock, HttpContext http, Caller caller) =>
                {
                    var (registry, now) = (Metrics.NewCustomRegistry(), board.Snapshot().For(caller.Actor));
                    var metrics = Metrics.WithCustomRegistry(registry);
                    metrics
                        .CreateGauge("opmon_ready", "1 while readings can be stored.")
                        .Set(board.IsReady(clock.Now()) ? 1 : 0);
                    metrics
                        .CreateGauge("opmon_broker_lost", "1 while the site's own broker cannot be heard.")
                        .Set(now.BrokerFault is null ? 0 : 1);
                    metrics
                        .CreateGauge("opmon_last_commit_timestamp_seconds", "When the server last wrote.")
                        .Set(now.At.ToUnixMs() / 1000.0);
                    metrics
                        .CreateGauge("opmon_agent_connections", "Open MQTT connections.")
                        .Set(agents.CountConnections().Values.Sum());
                    metrics
                        .CreateGauge("opmon_channels_failing", "Notification channels that are failing.")
                        .Set(now.FailingChannels.Count);
                    metrics
                        .CreateCounter(
                            "opmon_readings_stored_total",
                            "Readings that this server has committed since its start."
                        )
                        .IncTo(board.ReadingsStored);
                    Count(
                        metrics.CreateGauge("opmon_operators", "Operators by status.", "status"),
                        now.Operators.Select(person => person.Status),
                        Enum.GetValues<OperatorStatus>()
                    );
                    Count(
                        metrics.CreateGauge("opmon_alarms_open", "Open alarms by state.", "state"),
                        now.Alarms.Select(alarm => alarm.State),
                        Enum.GetValues<AlarmState>().Except([AlarmState.Closed])
                    );
                    http.Response.ContentType = PrometheusConstants.TextContentTypeWithVersionAndEncoding;
                    return registry.CollectAndExportAsTextAsync(http.Response.Body, http.RequestAborted);
                }
            )
            .RequireToken(Role.Viewer)
            .WithTags("Health")
            .WithSummary("Prometheus text, with no per-person values.");

    private static void Count<T>(Gauge gauge, IEnumerable<T> seen, IEnumerable<T> all)
        where T : struct, Enum
    {
        var counts = seen.CountBy(value => value).ToDictionary();
        foreach (var value in all)
        {
            gauge.WithLabels(ApiJson.Word(value)).Set(counts.GetValueOrDefault(value));
        }
    }
}
