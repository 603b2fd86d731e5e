namespace OperatorMonitor.Core.Features.CheckIns;

/// <param name="QrPng">A QR code of the URL.</param>
/// <param name="Code">With which they say at a desk that it is them.</param>
internal sealed record CheckInLink(string Url, byte[] QrPng, string Code);
