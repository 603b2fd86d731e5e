using System.Runtime.InteropServices;
using OperatorMonitor.Agent;

return await AgentCommand.RunAsync(args, async (options, log) =>
{
    using var stop = new CancellationTokenSource();
    var agent = new WorkstationAgent(options, log, TimeProvider.System);
    if (options.IsWindowsService && OperatingSystem.IsWindows())
    {
        return WindowsService.Run(() => agent.RunAsync(stop.Token), stop.Cancel, log);
    }

    using var interrupted = PosixSignalRegistration.Create(PosixSignal.SIGINT, Stop);
    using var terminated = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Stop);
    await agent.RunAsync(stop.Token);
    return 0;

    void Stop(PosixSignalContext signal)
    {
        signal.Cancel = true;
        stop.Cancel();
    }
});
