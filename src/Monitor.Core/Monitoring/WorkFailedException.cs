namespace OperatorMonitor.Core.Monitoring;

internal sealed class WorkFailedException(WorkItem work, Exception error) : Exception(error.Message, error)
{
    public WorkItem Work => work;
}
