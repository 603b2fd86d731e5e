using OperatorMonitor.Core.Features.Review;
using OperatorMonitor.Engine.Alarms;

namespace OperatorMonitor.Core.Features.Suggestions;

/// <summary>Makes a <see cref="Tape"/>. Of the readings in a row that the alarm rule cannot tell apart, it keeps the first.</summary>
/// <param name="deadbands">All that the tape will be run with, in rising order.</param>
internal sealed class TapeRecorder(OperatorJournal journal, ModelAndPolicy first, double[] deadbands) : IWhatIfInputs
{
    private readonly List<TapeStep> steps = [];
    private readonly List<TapeStream> streams = [];
    private readonly List<(int Before, JournalChange Change)> changes = [];
    private readonly Dictionary<ModelAndPolicy, Zones> knownZones = [];

    /// <summary>By source. Null where no stream is open.</summary>
    private readonly OpenStream?[] open = new OpenStream?[Enum.GetValues<ReadingSource>().Length];

    private Zones? zones;
    private TimeSpan covered;
    private DateTime coveredUntil;

    public void Take(JournalChange change)
    {
        CloseStreams();
        changes.Add((steps.Count, change));
        zones = ZonesOf(change.ModelAndPolicy);
    }

    public void Take(DateTime at, Reading reading, bool callsIn)
    {
        zones ??= ZonesOf(first);
        Cover(at, reading.ExpiresAt);

        // The rule takes an imported log for the agent.
        var source = reading.Source == ReadingSource.Import ? ReadingSource.Agent : reading.Source;
        var stream = open[(int)source];
        var continues = stream is not null && stream.IsContinuedBy(at, reading, callsIn);
        if (!continues)
        {
            Close(stream);
            stream = new OpenStream(streams.Count, callsIn);
            open[(int)source] = stream;
            streams.Add(default);
        }

        stream!.Latest = reading;
        var warningZone = zones.Warning.Of(reading.Kr);
        var criticalZone = zones.Critical.Of(reading.Kr);
        var repeatsZones =
            continues
            && steps[stream.LastStep].WarningZone == warningZone
            && steps[stream.LastStep].CriticalZone == criticalZone;
        if (!repeatsZones)
        {
            var lagMs = LagOf(at, reading);
            stream.LastStep = steps.Count;
            steps.Add(new TapeStep(at, reading.Kr, lagMs, stream.Index, source, warningZone, criticalZone, !continues));
        }
    }

    public Tape Finish()
    {
        CloseStreams();
        return new Tape(journal, first, [.. steps], [.. streams], [.. changes], covered);
    }

    private static int LagOf(DateTime at, Reading reading) => int.CreateSaturating((at - reading.Ts).TotalMilliseconds);

    private void Cover(DateTime from, DateTime until)
    {
        if (until > coveredUntil)
        {
            covered += until - TimeMath.Later(from, coveredUntil);
            coveredUntil = until;
        }
    }

    private void CloseStreams()
    {
        Array.ForEach(open, Close);
        Array.Clear(open);
    }

    private void Close(OpenStream? stream)
    {
        if (stream is null)
        {
            return;
        }

        streams[stream.Index] = new TapeStream(stream.Latest.ExpiresAt, stream.Latest.HasOwnTime, stream.CallsIn);

        // The last step takes the last reading's own time, since a delay may start from that after a break.
        var last = steps[stream.LastStep];
        steps[stream.LastStep] = last with { LagMs = LagOf(last.At, stream.Latest), IsBound = true };
    }

    private Zones ZonesOf(ModelAndPolicy modelAndPolicy)
    {
        if (!knownZones.TryGetValue(modelAndPolicy, out var known))
        {
            var warning = new LimitZones(modelAndPolicy, Severity.Warning, deadbands);
            var critical = new LimitZones(modelAndPolicy, Severity.Critical, deadbands);
            known = new Zones(warning, critical);
            knownZones[modelAndPolicy] = known;
        }

        return known;
    }

    private sealed record Zones(LimitZones Warning, LimitZones Critical);

    private sealed class OpenStream(int index, bool callsIn)
    {
        public int Index => index;

        public bool CallsIn => callsIn;

        public Reading Latest { get; set; }

        public int LastStep { get; set; }

        public bool IsContinuedBy(DateTime at, Reading next, bool nextCallsIn)
        {
            var followsInTime = at < Latest.ExpiresAt && at < next.ExpiresAt && next.Ts > Latest.Ts;
            return followsInTime && next.HasOwnTime == Latest.HasOwnTime && nextCallsIn == callsIn;
        }
    }
}
