using System.Text;
using OperatorMonitor.Engine.Readings;

namespace OperatorMonitor.Engine.Tests.Readings;

public class ReadingPayloadTests
{
    private static readonly DateTime Now = new(2026, 3, 1, 8, 0, 0, DateTimeKind.Utc);

    [Theory]
    [InlineData("0.42")]
    [InlineData(" 0,42\r\n")]
    [InlineData("\"0.42\"")]
    [InlineData("4.2e-1\0")]
    [InlineData("""{"kr":0.42}""")]
    [InlineData("""{"KR":"0.42","ts":null}""")]
    [InlineData("""{"K_R":"0,42","extra":{"kr":1,"list":[1,2]}}""")]
    [InlineData("""{"\u006br":0.42,"battery":NaN}""")]
    [InlineData("\uFEFF[{\"kr\":0.42}]")]
    public void Each_spelling_gives_the_same_reading(string payload) => AssertOnly(new Sample(0.42), Parse(payload));

    [Fact]
    public void Utf16_with_its_mark_is_read() =>
        Assert.All((Encoding[])[Encoding.Unicode, Encoding.BigEndianUnicode], encoding =>
            AssertOnly(
                new Sample(0.42),
                ReadingPayload.Parse([.. encoding.Preamble, .. encoding.GetBytes("""{"kr":0.42}""")], Now)
            )
        );

    [Theory]
    [InlineData("\"2026-03-01T07:59:30.123Z\"")]
    [InlineData("\"2026-03-01T09:59:30.123999999+02:00\"")]
    [InlineData("\"2026-03-01 02:29:30,123-0530\"")]
    [InlineData("\"20260301T085930.123+01\"")]
    [InlineData("1772351970.123")]
    [InlineData("1772351970123")]
    [InlineData("1.772351970123e12")]
    [InlineData("\"1772351970123\"")]
    public void Each_spelling_gives_the_same_time(string ts) =>
        AssertOnly(new Sample(1, Now.AddMilliseconds(-29_877)), Parse($$"""{"kr":1,"TS":{{ts}}}"""));

    [Fact]
    public void The_edges_of_each_range_are_accepted() =>
        AssertOnly(
            new Sample(0, Now.AddSeconds(60), 86_400),
            Parse("""{"kr":0,"ts":"2026-03-01T08:01:00Z","validfor":86400,"deep":[[[[[[[1]]]]]]]}""")
        );

    [Theory]
    [InlineData("42", "outside 0 to 1")]
    [InlineData("-0.1", "outside 0 to 1")]
    [InlineData("NaN", "not a number")]
    [InlineData("null", "not a number")]
    [InlineData("", "empty")]
    [InlineData("""{"kr":null}""", "not a number")]
    [InlineData("""{"kr":NaN}""", "not a number")]
    [InlineData("""{"kr":true}""", "not a number")]
    [InlineData("""{"kr":[0.4]}""", "not a number")]
    [InlineData("""{"kr":1e999}""", "not a number")]
    [InlineData("""{"value":0.4}""", "no kr")]
    [InlineData("""{"kr":0.4,"K_R":0.9}""", "twice")]
    [InlineData("""{"kr":0.4""", "not valid JSON")]
    [InlineData("""{"kr":0.4}{"kr":0.9}""", "not valid JSON")]
    [InlineData("""{"kr":0.4,"ts":"2026-03-01T08:00:00"}""", "no offset")]
    [InlineData("""{"kr":0.4,"ts":"2026-03-01"}""", "no offset")]
    [InlineData("""{"kr":0.4,"ts":"2026-02-30T08:00:00Z"}""", "no date")]
    [InlineData("""{"kr":0.4,"ts":"yesterday"}""", "not a time")]
    [InlineData("""{"kr":0.4,"ts":"2026-03-01T08:01:00.001Z"}""", "ahead")]
    [InlineData("""{"kr":0.4,"ts":1772351970123000000}""", "nanoseconds")]
    [InlineData("""{"kr":0.4,"ts":-1}""", "1970")]
    [InlineData("""{"kr":0.4,"validFor":86401}""", "24 h")]
    [InlineData("""{"kr":0.4,"validFor":0}""", "above 0")]
    [InlineData("""{"kr":0.4,"deep":[[[[[[[[1]]]]]]]]}""", "limit of 8")]
    public void A_bad_reading_is_rejected_with_its_cause(string payload, string cause)
    {
        var result = Parse(payload);
        Assert.Empty(result.Samples);
        Assert.Contains(cause, Assert.Single(result.Faults));
    }

    [Fact]
    public void One_bad_element_does_not_reject_the_rest()
    {
        var result = Parse(
            """[{"kr":0.1},{"kr":42},[1],{"kr":NaN,"note":"NaN \" NaN"},null,{"kr":-Infinity},{"kr":0.2}]"""
        );
        Assert.Equal([0.1, 0.2], result.Samples.Select(sample => sample.Kr));
        Assert.Equal(
            ["Element 2", "Element 3", "Element 4", "Element 5", "Element 6"],
            result.Faults.Select(fault => fault.Split(':')[0])
        );
    }

    [Fact]
    public void A_flood_of_bad_elements_is_counted_and_not_listed() =>
        Assert.StartsWith("4990 more", Parse($"[{string.Join(',', Enumerable.Repeat("7", 5000))}]").Faults[10]);

    [Fact]
    public void Damaged_payloads_give_valid_readings_or_causes_and_never_a_crash()
    {
        var random = new Random(1);
        var withReadings = 0;
        for (var round = 0; round < 20_000; round++)
        {
            var bytes =
                """[{"kr":0.42,"ts":"2026-03-01T07:59:30.123+00:00","validFor":90},{"K_R":"0,5","ts":1772351970.5,"x":["\u00e5"]}]"""u8.ToArray();
            for (var damage = random.Next(1, 4); damage > 0; damage--)
            {
                bytes[random.Next(bytes.Length)] =
                    random.Next(3) == 0 ? (byte)random.Next(256) : random.GetItems("0123456789ed-\"{}[],:\\"u8, 1)[0];
            }

            var result = ReadingPayload.Parse(bytes, Now);
            withReadings += result.Samples.Count > 0 ? 1 : 0;
            Assert.True(result.Samples.Count + result.Faults.Count > 0);
            Assert.All(result.Samples, sample =>
                Assert.True(sample.Kr is >= 0 and <= 1 && !(sample.Ts > Now.AddSeconds(60)))
            );
        }

        Assert.InRange(withReadings, 2000, 18_000);
    }

    private static ReadingPayload Parse(string payload) => ReadingPayload.Parse(Encoding.UTF8.GetBytes(payload), Now);

    private static void AssertOnly(Sample expected, ReadingPayload result)
    {
        Assert.Empty(result.Faults);
        Assert.Equal(expected, Assert.Single(result.Samples));
    }
}
