namespace OperatorMonitor.Core.Features.CheckIns;

/// <param name="QrPng">A QR code of the URL.</param>
internal sealed record CheckInLink(string Url, byte[] QrPng);
