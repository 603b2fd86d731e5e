using OperatorMonitor.Engine.Alarms;

namespace OperatorMonitor.Core.Views;

/// <summary>The latest reading of one of an operator's sources.</summary>
/// <param name="Rating">For a check-in: how sleepy they said that they were, from 1 to 9.</param>
public sealed record SourceView(ReadingSource Source, double Kr, DateTime Ts, DateTime ExpiresAt, int? Rating);
