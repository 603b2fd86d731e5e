using OperatorMonitor.Engine.Models;

namespace OperatorMonitor.Core.Features.Catalog;

/// <param name="Number">From 1, for each model.</param>
internal sealed record ModelVersion(int Number, DateTime At, string? By, ActivityModel Model);
