using OperatorMonitor.Core.Features.OwnPage;

namespace OperatorMonitor.Web.OwnPage;

/// <summary>Carries a record to its component, whose parameters must be public.</summary>
public sealed class OwnRecordContent
{
    internal OwnRecordContent(OwnRecord record) => Record = record;

    internal OwnRecord Record { get; }
}
