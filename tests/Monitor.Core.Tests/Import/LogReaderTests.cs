using System.Text;
using ClosedXML.Excel;
using OperatorMonitor.Core.Features.Import;
using OperatorMonitor.Engine.Readings;
using OperatorMonitor.Engine.Validation;

namespace OperatorMonitor.Core.Tests.Import;

public sealed class LogReaderTests : IDisposable
{
    private static readonly string[] Clean =
    [
        .. File.ReadAllLines("Import/Inputs/clean.csv").Skip(1).Order(StringComparer.Ordinal),
    ];
    private static readonly ImportOptions Berlin = new() { Timezone = "Europe/Berlin" };
    private readonly string path = Path.GetTempFileName();

    public void Dispose() => File.Delete(path);

    [Theory]
    [InlineData("clean.csv")]
    [InlineData("annotated.csv")]
    [InlineData("entity-history.csv")]
    [InlineData("one-column-per-operator.csv")]
    [InlineData("spreadsheet-local-time.csv", "windows-1252")]
    public void Each_tools_export_gives_the_clean_readings(string name, string? encoding = null)
    {
        var options = new ImportOptions { Timezone = Berlin.Timezone, Encoding = encoding };
        Assert.Equal(Clean, Read(File.ReadAllBytes($"Import/Inputs/{name}"), options).Order(StringComparer.Ordinal));
    }

    [Theory]
    [InlineData("utf-8", true)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16BE", true)]
    [InlineData("utf-8", false)]
    public void Each_encoding_gives_the_clean_readings(string name, bool withMark)
    {
        var encoding = Encoding.GetEncoding(name);
        Assert.Equal(
            Clean,
            Read([
                    .. withMark ? encoding.GetPreamble() : [],
                    .. encoding.GetBytes(File.ReadAllText("Import/Inputs/clean.csv")),
                ])
                .Order(StringComparer.Ordinal)
        );
    }

    [Theory]
    [InlineData("windows-1252", "Åsa Müller")]
    [InlineData("windows-1250", "Łukasz")]
    [InlineData("utf-16", "Anna")]
    public void A_file_that_is_not_utf8_is_asked_about_wherever_that_shows_and_reads_right_once_named(
        string name,
        string who
    )
    {
        var plainRows = Enumerable.Range(0, 10_000).Select(second => $"a,{1773730860 + second},0.4\n");
        var encoding = CodePagesEncodingProvider.Instance.GetEncoding(name) ?? Encoding.GetEncoding(name);
        var file = encoding.GetBytes($"operator,ts,kr\n{string.Concat(plainRows)}{who},1773730860,0.4\n");

        Assert.Equal("encoding", Refusal(() => Read(file)));
        Assert.Contains($"{who},2026-03-17T07:01:00Z,0.4", Read(file, new() { Encoding = name }));
    }

    [Theory]
    [InlineData("K_R\tOPERATOR\tTimestamp\r\n0,41\t Åsa \t2026-03-17T07:01:00Z\r\n")]
    [InlineData("sep=;\rOperator;Time;K_R (%)\rÅsa;1773730860;41\r")]
    [InlineData(
        "Shift log\nDate,17.03.2026\n\noperator,time,kr,remark\n,,,\n\"Åsa\",1773730860000000000,41 %,\"two\nlines, \"\"quoted\"\"\"\n\n"
    )]
    [InlineData("id|operator|time (UTC)|value\n1|Åsa|2026/3/17 7:01|\"0,41\"\nid|operator|time (UTC)|value\n")]
    [InlineData("Time,Åsa,Remarks\n1773730860000,0.41,looked tired")]
    [InlineData("// exported\n{\"TS\":1773730860,\"operator\":\"Åsa\",\"kr\":0.41,\"more\":[1]}\n\n")]
    public void Each_way_of_saving_gives_the_same_reading(string text) =>
        Assert.Equal(["Åsa,2026-03-17T07:01:00Z,0.41"], Read(text));

    [Theory]
    [InlineData("2026-03-17 08:01:00")]
    [InlineData("2026-03-17 09:01:00.000 +02:00")]
    [InlineData("17.3.26 8.01")]
    [InlineData("17/03/2026 08:01")]
    [InlineData("3/17/2026 8:01:00 AM")]
    [InlineData("17-Mar-26 08:01")]
    [InlineData("March 17, 2026 at 8:01\u202Fam")]
    [InlineData("Tue, 17 Mar 2026 07:01:00 GMT")]
    [InlineData("Tue Mar 17 2026 08:01:00 GMT+0100 (Central European Standard Time)")]
    [InlineData("20260317T070100Z")]
    [InlineData("20260317080100")]
    [InlineData("46098,3340277778")]
    public void Each_spelling_gives_the_same_time(string time) =>
        Assert.Equal(["a,2026-03-17T07:01:00Z,0.4"], Read($"operator;time;kr\na;{time};0.4", Berlin));

    [Fact]
    public void A_workbook_with_real_dates_times_and_per_cent_is_read_from_its_one_log_sheet()
    {
        using var book = new XLWorkbook();
        book.AddWorksheet("About").Cell(1, 1).Value = "Nothing here";
        var sheet = book.AddWorksheet("Log");
        sheet.Cell(1, 1).Value = "Early shift";
        sheet
            .Cell(3, 2)
            .InsertData(
                new object[][]
                {
                    ["Date", "Time", "Operator", "K_R (%)"],
                    [new DateTime(2026, 3, 17), new TimeSpan(8, 1, 0), "Åsa", 0.41],
                    [new DateTime(2026, 3, 17), new TimeSpan(8, 2, 0), 7, "high"],
                }
            );
        sheet.Cell(4, 5).Style.NumberFormat.Format = "0%";
        using var bytes = new MemoryStream();
        book.SaveAs(bytes);
        Assert.Equal(
            ["Åsa,2026-03-17T07:01:00Z,0.41", "5: K_R 'high' is not a number."],
            Read(bytes.ToArray(), Berlin)
        );
        Assert.Contains(
            "cannot be read",
            Assert.Throws<InvalidInputException>(() => Read(bytes.ToArray()[..900])).Message
        );
    }

    [Theory]
    [InlineData("operator,ts,kr\na,03/04/2026 08:00Z,0.4", "dateOrder")]
    [InlineData("operator,ts,kr\na,13/04/2026 08:00Z,0.4\na,04/14/2026 08:00Z,0.4", "dateOrder")]
    [InlineData("operator,ts,kr\na,2026-03-17 08:00,0.4", "timezone")]
    [InlineData("ts,kr\n1773730860,0.4", "operator")]
    [InlineData("ts,who,level\n1773730860,a,0.4", "krColumn")]
    [InlineData("operator,ts,kr,KR\na,1773730860,0.4,0.5", "krColumn")]
    [InlineData("a,1773730860,0.4", "timeColumn")]
    public void What_is_ambiguous_is_refused_with_the_option_that_settles_it(string text, string option) =>
        Assert.Equal(option, Refusal(() => Read(text)));

    [Fact]
    public void Each_option_settles_its_question()
    {
        const string Slashes = "operator,ts,kr\na,03/04/2026 08:00Z,0.4";
        Assert.Equal(["a,2026-03-04T08:00:00Z,0.4"], Read(Slashes, new() { DateOrder = DateOrder.Mdy }));
        Assert.Equal("a,2026-04-03T08:00:00Z,0.4", Read($"{Slashes}\na,13/04/2026 08:00Z,0.4")[0]);
        Assert.Equal(
            ["a,2026-03-17T07:01:00Z,0.4"],
            Read(
                "a,1773730860,0.4",
                new()
                {
                    OperatorColumn = "1",
                    TimeColumn = "2",
                    KrColumn = "3",
                }
            )
        );
        Assert.Equal(["b,2026-03-17T07:01:00Z,0.5"], Read("ts,a,b\n1773730860,0.4,0.5", new() { Operator = "B" }));

        byte[] cyrillic = [.. "operator,ts,kr\n"u8, 0xCE, 0xEB, 0xE5, 0xED, 0xE0, .. ",1773730860,0.4"u8];
        Assert.Equal("encoding", Refusal(() => Read(cyrillic)));
        Assert.StartsWith("Олена,", Read(cyrillic, new() { Encoding = "cp1251" })[0]);
    }

    [Fact]
    public void The_hour_that_occurs_twice_is_refused_until_it_is_settled()
    {
        const string Night =
            "ts,kr\n2026-10-25 02:30,0.1\n2026-10-25 02:10,0.2\n2026-10-25 02:40,0.3\n2026-10-25 03:00,0.4";
        string Times(RepeatedHour? choice) =>
            string.Join(
                ' ',
                Read(Night, Berlin with { Operator = "a", RepeatedHour = choice }).Select(reading => reading[13..18])
            );
        Assert.Equal("repeatedHour", Refusal(() => Times(null)));
        Assert.Equal(
            ["00:30 00:10 00:40 02:00", "01:30 01:10 01:40 02:00", "00:30 01:10 01:40 02:00"],
            Enum.GetValues<RepeatedHour>().Select(choice => Times(choice))
        );
    }

    [Fact]
    public void Bad_rows_are_listed_by_line_and_the_rest_is_read()
    {
        var entries = Read(
            """
            operator,ts,kr

            a,2026-03-17T07:00:00Z,0,63
            a,2026-03-17T07:00:00Z,1.2
            a,2026-03-17T07:00:00Z,?!
            a/b,2026-03-17T07:00:00Z,0.2
            a,2026-03-29 02:30,0.2
            a,2026-02-30T07:00:00Z,0.2
            a,2126-03-17T07:00:00Z,0.2
            a,1.77373E+12,0.2
            a,2026-03-17,0.2
            a,2026-03-17T07:00:00Z,0.2
            "a,2026-03-17T07:01:00Z,0.2
            a,2026-03-17T07:02:00Z,0.2
            """,
            Berlin
        );
        string[] expected =
        [
            "3: .*more cells",
            "4: .*outside",
            "5: .*not a number",
            "6: .*holds /",
            "7: .*went forward",
            "8: .*no date",
            "9: .*future",
            "10: .*lost digits",
            "11: .*no time of day",
            "a,2026",
            "13: .*never closed",
        ];
        Assert.Equal(expected.Length, entries.Count);
        Assert.All(entries, (entry, index) => Assert.Matches($"^{expected[index]}", entry));
    }

    private static string Refusal(Func<object> read) =>
        Assert.Single(Assert.Throws<InvalidInputException>(read).Problems).Path;

    private List<string> Read(string text, ImportOptions? options = null) =>
        Read(Encoding.UTF8.GetBytes(text), options);

    private List<string> Read(byte[] bytes, ImportOptions? options = null)
    {
        File.WriteAllBytes(path, bytes);
        using var log = new LogReader(path, options ?? new(), new DateTime(2026, 12, 1, 0, 0, 0, DateTimeKind.Utc));
        return
        [
            .. log.Entries()
                .Select(entry =>
                    entry.Sample is { } sample
                        ? Invariant($"{entry.Operator},{Timestamps.Format(sample.Ts!.Value)},{sample.Kr}")
                    : entry.Fault is null ? null
                    : $"{entry.Line}: {entry.Fault}"
                )
                .OfType<string>(),
        ];
    }
}
