namespace OperatorMonitor.Engine.Tests.Alarms;

/// <summary>The limits on K_R itself, under a model that would never alarm for a rating.</summary>
public class KrLimitTests
{
    [Theory]
    [InlineData(0.449)]
    [InlineData(0.45, "10 Raised Warning Unacknowledged")]
    [InlineData(0.599, "10 Raised Warning Unacknowledged")]
    [InlineData(0.60, "0 Raised Critical Unacknowledged")]
    public void A_reading_at_a_limit_breaches_it_after_the_usual_delay(double kr, params string[] events)
    {
        var timeline = Lax().Read(0, kr).Until(100).Expect(events);

        Assert.All(timeline.Events, change => Assert.Equal(Causes.Kr, change.Alarm.Causes));
    }

    [Theory]
    [InlineData(0.431)]
    [InlineData(0.43, "130 Ended Warning Returned")]
    public void It_clears_a_deadband_below_the_limit(double kr, params string[] events) =>
        Lax()
            .Read(0, 0.5)
            .Until(10)
            .Expect("10 Raised Warning Unacknowledged")
            .Read(100, kr)
            .Until(1000)
            .Expect(events);

    [Fact]
    public void Without_a_deadband_the_limit_itself_does_not_clear() =>
        Lax(new Policy { Deadband = 0 })
            .Read(0, 0.45)
            .Read(100, 0.45)
            .Read(200, 0.4499)
            .Until(1000)
            .Expect("10 Raised Warning Unacknowledged", "230 Ended Warning Returned");

    [Fact]
    public void A_policy_that_names_no_limit_on_kr_has_the_default_ones()
    {
        Policy[] policies =
        [
            new() { Warning = new Limits(0.9, 0.9), Critical = new Limits(0.5, 0.5) },
            Policy.FromJson("""{"warning":{"pt":0.9,"pd":0.9},"critical":{"pt":0.5,"pd":0.5}}"""),
        ];

        Assert.All(policies, policy => Assert.Equal((0.45, 0.60), (policy.Warning.Kr, policy.Critical.Kr)));
    }

    [Theory]
    [InlineData("""{"warning":{"kr":0}}""", "warning.kr")]
    [InlineData("""{"critical":{"kr":60}}""", "critical.kr")]
    [InlineData("""{"warning":{"kr":0.7}}""", "critical.kr")]
    [InlineData("""{"expectsReadings":"no"}""", "expectsReadings")]
    public void A_bad_value_is_named(string json, string path)
    {
        var error = Assert.Throws<InvalidInputException>(() => Policy.FromJson(json));

        Assert.Equal(path, Assert.Single(error.Problems).Path);
    }

    private static Timeline Lax(Policy? policy = null) => new Timeline(policy).UseLaxModel(0);
}
