using System.Threading.Channels;
using OperatorMonitor.Agent.Sending;
using OperatorMonitor.Agent.Spooling;

namespace OperatorMonitor.Agent;

/// <summary>Source → spool → server. The two halves run apart, so an outage never holds up the source.</summary>
internal sealed class WorkstationAgent(AgentOptions options, Log log, TimeProvider clock)
{
    private static readonly TimeSpan TimeToSignOff = TimeSpan.FromSeconds(3);

    /// <summary>Returns when the source has ended and everything is acknowledged, or soon after being stopped.</summary>
    public async Task RunAsync(CancellationToken stop)
    {
        using var spool = new Spool(options.Spool, options.Operator, options.SpoolBytes, log);
        using var sender = new Sender(options, spool, log, clock);
        using var giveUp = new CancellationTokenSource();
        var maker = new ReadingMaker(options, spool.LastStamp, log, clock);
        if (options.SignsOnAndOff)
        {
            sender.SetDuty("on");
        }

        // Stopping signs off. The end of the source does not: a sensor that has died must raise a no-data alarm.
        var sending = sender.RunAsync(giveUp.Token);
        var storing = StoreAsync(spool, maker, sender, stop);
        await await Task.WhenAny(storing, sending);
        if (stop.IsCancellationRequested && options.SignsOnAndOff)
        {
            sender.SetDuty("off");
        }

        sender.Finish();
        await using (stop.Register(() => giveUp.CancelAfter(TimeToSignOff)))
        {
            await sending;
        }

        log.Say(
            $"{sender.Acknowledged} readings acknowledged, {sender.Rejected} rejected, {maker.Skipped} skipped, {options.Calibration?.Outside ?? 0} outside the calibrated range."
                + (spool.IsEmpty ? "" : " The rest wait in the spool for the next start.")
        );
    }

    private async Task StoreAsync(Spool spool, ReadingMaker maker, Sender sender, CancellationToken stop)
    {
        var lines = Channel.CreateBounded<string>(Spool.SegmentLines);
        _ = Task.Run(() => PumpAsync(lines.Writer, stop), CancellationToken.None);

        // A read of standard input cannot be cancelled, so stopping closes the channel and leaves that read behind.
        await using var closing = stop.Register(() => lines.Writer.TryComplete());
        while (await lines.Reader.WaitToReadAsync(CancellationToken.None))
        {
            // Whatever has come in meanwhile shares one flush to disk.
            List<string> readings = [];
            string? duty = null;
            while (duty is null && readings.Count < Spool.SegmentLines && lines.Reader.TryRead(out var line))
            {
                duty = line.Trim().ToLowerInvariant() is "on" or "break" or "off"
                    ? line.Trim().ToLowerInvariant()
                    : null;
                readings.AddRange(maker.Read(duty is null ? line : ""));
            }

            spool.Append(readings);
            sender.Wake(newReadings: readings.Count > 0);
            if (duty is not null)
            {
                sender.SetDuty(duty);
            }

            await Task.Delay(maker.Pause, clock, CancellationToken.None);
        }
    }

    private async Task PumpAsync(ChannelWriter<string> lines, CancellationToken stop)
    {
        try
        {
            await foreach (var line in options.Source(log, stop))
            {
                await lines.WriteAsync(line, stop);
            }

            lines.TryComplete();
        }
        catch (Exception error)
        {
            lines.TryComplete(stop.IsCancellationRequested ? null : error);
        }
    }
}
