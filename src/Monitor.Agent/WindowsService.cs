using System.Runtime.Versioning;
using System.ServiceProcess;

namespace OperatorMonitor.Agent;

/// <summary>
/// Answers Windows's service manager. A failure ends the process, so that the manager's recovery restarts it.
/// </summary>
[SupportedOSPlatform("windows")]
internal sealed class WindowsService(Func<Task> run, Action stop, Log log) : ServiceBase
{
    private Task running = Task.CompletedTask;

    /// <summary>Returns when the service has been stopped.</summary>
    public static void Run(Func<Task> run, Action stop, Log log)
    {
        using var service = new WindowsService(run, stop, log)
        {
            ServiceName = "opmon-agent",
            CanShutdown = true,
            AutoLog = false,
        };
        Run(service);
    }

    protected override void OnStart(string[] args) => running = Task.Run(RunOrExitAsync);

    protected override void OnStop()
    {
        stop();
        running.Wait();
    }

    protected override void OnShutdown() => OnStop();

    private async Task RunOrExitAsync()
    {
        try
        {
            await run();
        }
        catch (Exception error)
        {
            log.Write(error.Message);
            Environment.Exit(1);
        }
    }
}
