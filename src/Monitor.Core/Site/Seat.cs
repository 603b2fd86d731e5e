using OperatorMonitor.Engine.Operators;

namespace OperatorMonitor.Core.Site;

/// <summary>Who sits at a desk now.</summary>
/// <param name="Occupant">Null for nobody.</param>
/// <param name="KnownSince">That has not changed since this time. For an earlier one, ask the journal.</param>
internal readonly record struct Seat(OperatorId? Occupant, DateTime KnownSince);
