using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Data.Handling;

namespace OperatorMonitor.Core.Data.Summaries;

/// <summary>
/// How a day's slices are stored: a version, a count, and then each slice's values in the order below. Whole numbers take
/// seven bits to a byte. Once released, a version's layout never changes.
/// </summary>
internal static class SliceFormat
{
    private const byte Version = 1;

    public static byte[] Write(DateTime day, IReadOnlyList<SummarySlice> slices)
    {
        using var bytes = new MemoryStream();
        using var writer = new BinaryWriter(bytes);
        writer.Write(Version);
        WriteList(writer, slices, slice => WriteSlice(writer, day, slice));
        return bytes.ToArray();
    }

    public static SummarySlice[] Read(SummaryRow row)
    {
        using var reader = new BinaryReader(new MemoryStream(row.Slices));
        if (reader.ReadByte() != Version)
        {
            throw new RefusedException(Refusal.Conflict, "A newer opmon wrote these summaries. Upgrade opmon.");
        }

        return ReadList(reader, source => ReadSlice(source, row.Day));
    }

    private static void WriteSlice(BinaryWriter writer, DateTime day, SummarySlice slice)
    {
        WriteSpan(writer, slice.Start - day);
        WriteSpan(writer, slice.End - slice.Start);
        writer.Write(slice.DutyStart is not null);
        if (slice.DutyStart is { } dutyStart)
        {
            WriteSpan(writer, slice.Start - dutyStart);
        }

        writer.Write(slice.Crew ?? "");
        writer.Write(slice.Desk ?? "");
        WriteTimes(writer, slice.Shown);
        writer.Write7BitEncodedInt64(slice.NoDataMs);
        WriteTimes(writer, slice.Late);
        writer.Write7BitEncodedInt64(slice.MeasuredMs);
        writer.Write(slice.MeanKr);
        WriteOptional(writer, slice.LowestPt);
        WriteOptional(writer, slice.LowestPd);
        WriteOptional(writer, slice.ExpectedKr);
        writer.Write7BitEncodedInt(slice.Alarms);
        writer.Write7BitEncodedInt(slice.Calls);
        WriteList(writer, slice.AcknowledgedAfterMs, writer.Write7BitEncodedInt64);
        WriteList(writer, slice.Effects, effect => WriteEffect(writer, effect));
    }

    private static SummarySlice ReadSlice(BinaryReader reader, DateTime day)
    {
        var start = day + ReadSpan(reader);
        var end = start + ReadSpan(reader);
        DateTime? dutyStart = reader.ReadBoolean() ? start - ReadSpan(reader) : null;
        var crew = ReadName(reader);
        var desk = ReadName(reader);

        // An initialiser sets its members from top to bottom.
        return new SummarySlice(start, end, dutyStart, crew, desk)
        {
            Shown = ReadTimes(reader),
            NoDataMs = reader.Read7BitEncodedInt64(),
            Late = ReadTimes(reader),
            MeasuredMs = reader.Read7BitEncodedInt64(),
            MeanKr = reader.ReadDouble(),
            LowestPt = ReadOptional(reader),
            LowestPd = ReadOptional(reader),
            ExpectedKr = ReadOptional(reader),
            Alarms = reader.Read7BitEncodedInt(),
            Calls = reader.Read7BitEncodedInt(),
            AcknowledgedAfterMs = ReadList(reader, source => source.Read7BitEncodedInt64()),
            Effects = ReadList(reader, ReadEffect),
        };
    }

    private static void WriteList<T>(BinaryWriter writer, IReadOnlyList<T> items, Action<T> write)
    {
        writer.Write7BitEncodedInt(items.Count);
        foreach (var item in items)
        {
            write(item);
        }
    }

    private static T[] ReadList<T>(BinaryReader reader, Func<BinaryReader, T> read)
    {
        var count = reader.Read7BitEncodedInt();
        var items = count == 0 ? [] : new T[count];
        for (var index = 0; index < count; index++)
        {
            items[index] = read(reader);
        }

        return items;
    }

    private static void WriteSpan(BinaryWriter writer, TimeSpan span) =>
        writer.Write7BitEncodedInt64(span.Ticks / TimeSpan.TicksPerMillisecond);

    private static TimeSpan ReadSpan(BinaryReader reader) =>
        new(reader.Read7BitEncodedInt64() * TimeSpan.TicksPerMillisecond);

    private static string? ReadName(BinaryReader reader) => reader.ReadString() is { Length: > 0 } name ? name : null;

    private static void WriteOptional(BinaryWriter writer, double? value) => writer.Write(value ?? double.NaN);

    private static double? ReadOptional(BinaryReader reader)
    {
        var value = reader.ReadDouble();
        return double.IsNaN(value) ? null : value;
    }

    private static void WriteTimes(BinaryWriter writer, StatusTimes times)
    {
        writer.Write7BitEncodedInt64(times.Normal);
        writer.Write7BitEncodedInt64(times.Warning);
        writer.Write7BitEncodedInt64(times.Critical);
    }

    private static StatusTimes ReadTimes(BinaryReader reader)
    {
        var normal = reader.Read7BitEncodedInt64();
        var warning = reader.Read7BitEncodedInt64();
        var critical = reader.Read7BitEncodedInt64();
        return new StatusTimes(normal, warning, critical);
    }

    private static void WriteEffect(BinaryWriter writer, Effect effect)
    {
        writer.Write((byte)effect.Kind);
        writer.Write(effect.KrBefore);
        writer.Write(effect.KrAfter);
    }

    private static Effect ReadEffect(BinaryReader reader)
    {
        var kind = (InterventionKind)reader.ReadByte();
        var before = reader.ReadDouble();
        var after = reader.ReadDouble();
        return new Effect(kind, before, after);
    }
}
