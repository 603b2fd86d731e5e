using System.ComponentModel.DataAnnotations;

namespace OperatorMonitor.Core.Data.Handling;

/// <summary>A supervisor has said that they are on shift. The row is deleted when that lapses.</summary>
internal sealed record SupervisorShiftRow([property: Key] string UserId, DateTime Until);
