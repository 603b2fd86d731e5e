namespace OperatorMonitor.Core.Monitoring.Writing;

internal sealed class WorkFailedException(WorkItem work, Exception error) : Exception(error.Message, error)
{
    public WorkItem Work => work;
}
