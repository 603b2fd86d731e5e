using System.Threading.Channels;
using OperatorMonitor.Agent.Sending;
using OperatorMonitor.Agent.Spooling;
using OperatorMonitor.Engine.Operators;

namespace OperatorMonitor.Agent;

/// <summary>Source → spool → server. The two halves run apart, so an outage never holds up the source.</summary>
internal sealed class WorkstationAgent(AgentOptions options, Log log, TimeProvider clock)
{
    private static readonly TimeSpan TimeToSignOff = TimeSpan.FromSeconds(3);
    private static readonly TimeSpan TimeToSendBeforeSeat = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(20);

    /// <summary>
    /// Returns when the source has ended and everything is acknowledged, or soon after being stopped.
    /// </summary>
    public async Task RunAsync(CancellationToken stop)
    {
        using var spool = new Spool(options.SpoolFolder, options.Operator, options.SpoolLimitBytes, log);
        using var sender = new Sender(options, spool, log, clock);
        using var giveUp = new CancellationTokenSource();
        var maker = new ReadingMaker(options, spool.LastStamp, log, clock);
        if (options.SignsOnAndOff)
        {
            sender.SetDuty("on");
        }

        var sending = sender.RunAsync(giveUp.Token);
        var storing = StoreAsync(spool, maker, sender, stop);

        // Awaiting the half that ends first passes on its failure.
        var firstToEnd = await Task.WhenAny(storing, sending);
        await firstToEnd;

        // Stopping signs off. The end of the source does not: a sensor that has died must raise a no-data alarm.
        if (stop.IsCancellationRequested && options.SignsOnAndOff)
        {
            sender.SetDuty("off");
        }

        sender.Finish();
        await using (stop.Register(() => giveUp.CancelAfter(TimeToSignOff)))
        {
            await sending;
        }

        LogTotals(spool, maker, sender);
    }

    private void LogTotals(Spool spool, ReadingMaker maker, Sender sender)
    {
        var outside = options.Calibration?.OutsideCount ?? 0;
        var rest = spool.IsEmpty ? "" : " The rest wait in the spool for the next start.";
        log.Write(
            $"{sender.Acknowledged} readings acknowledged, {sender.Rejected} rejected, {maker.Skipped} skipped, {outside} outside the calibrated range.{rest}"
        );
    }

    private async Task StoreAsync(Spool spool, ReadingMaker maker, Sender sender, CancellationToken stop)
    {
        var lines = Channel.CreateBounded<string>(Spool.SegmentLines);
        _ = Task.Run(() => ReadSourceAsync(lines.Writer, stop), CancellationToken.None);

        // A read of standard input cannot be cancelled, so stopping closes the channel and leaves that read behind.
        await using var closing = stop.Register(() => lines.Writer.TryComplete());
        while (await lines.Reader.WaitToReadAsync(CancellationToken.None))
        {
            // Whatever has come in meanwhile shares one flush to disk.
            var (readings, order) = TakeWaitingLines(lines.Reader, maker);
            spool.Append(readings);
            sender.Wake(newReadings: readings.Count > 0);
            if (order is not null && SeatIn(order) is { } who)
            {
                await ChangeSeatAsync(who, spool, maker, sender);
            }
            else if (order is not null)
            {
                sender.SetDuty(order.ToLowerInvariant());
            }

            await Task.Delay(maker.Pause, clock, CancellationToken.None);
        }
    }

    /// <summary>Whom a line such as "seat anna" names, or empty for nobody. Null for any other line.</summary>
    private static string? SeatIn(string line)
    {
        var words = line.Split([' ', '\t'], count: 2, StringSplitOptions.TrimEntries);
        return words[0].Equals("seat", StringComparison.OrdinalIgnoreCase) ? words.ElementAtOrDefault(1) ?? "" : null;
    }

    /// <summary>Stops at a change of duty or of seat, which comes after the readings that are returned with it.</summary>
    private static (List<string> Readings, string? Order) TakeWaitingLines(
        ChannelReader<string> lines,
        ReadingMaker maker
    )
    {
        List<string> readings = [];
        while (readings.Count < Spool.SegmentLines && lines.TryRead(out var line))
        {
            var text = line.Trim();
            if (text.ToLowerInvariant() is "on" or "break" or "off" || SeatIn(text) is not null)
            {
                maker.CountLine();
                return (readings, Order: text);
            }

            readings.AddRange(maker.Read(line));
        }

        return (readings, Order: null);
    }

    private async Task ChangeSeatAsync(string who, Spool spool, ReadingMaker maker, Sender sender)
    {
        string? fault = null;
        if (options.Desk is null || (who.Length > 0 && !OperatorId.TryParse(who, out _, out fault)))
        {
            log.WriteThrottled(
                "skipped",
                $"A change of seat is skipped: {fault ?? "It needs --desk in place of --operator."}"
            );
            return;
        }

        // The last readings of whoever leaves can raise an alarm only while they still sit there.
        var ts = maker.NextStamp();
        var started = clock.GetTimestamp();
        while (spool.Next() is { IsBacklog: false } && clock.GetElapsedTime(started) < TimeToSendBeforeSeat)
        {
            await Task.Delay(PollInterval, clock, CancellationToken.None);
        }

        sender.SetSeat(who, ts);
    }

    private async Task ReadSourceAsync(ChannelWriter<string> lines, CancellationToken stop)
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
