using System.Runtime.Versioning;
using System.ServiceProcess;

namespace OperatorMonitor.Agent;

/// <summary>Answers Windows's service manager. A failure ends the process, so that the manager's recovery restarts it.</summary>
[SupportedOSPlatform("windows")]
internal sealed class WindowsService(Func<Task> run, Action stop, Log log) : ServiceBase
{
    private Task running = Task.CompletedTask;

    public static int Run(Func<Task> run, Action stop, Log log)
    {
        using var service = new WindowsService(run, stop, log)
        {
            ServiceName = "opmon-agent",
            CanShutdown = true,
            AutoLog = false,
        };
        Run(service);
        return 0;
    }

    protected override void OnStart(string[] args) =>
        running = Task.Run(async () =>
        {
            try
            {
                await run();
            }
            catch (Exception error)
            {
                log.Say(error.Message);
                Environment.Exit(1);
            }
        });

    protected override void OnStop()
    {
        stop();
        running.Wait();
    }

    protected override void OnShutdown() => OnStop();
}
