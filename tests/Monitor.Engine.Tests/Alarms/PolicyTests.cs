namespace OperatorMonitor.Engine.Tests.Alarms;

public class PolicyTests
{
    [Fact]
    public void A_new_policy_is_the_documented_default() =>
        Assert.Equal(
            new Policy(),
            Policy.FromJson(
                """
                {"warning":{"pt":0.95,"pd":0.95},"critical":{"pt":0.80,"pd":0.80},"deadband":0.02,
                 "warningDelaySeconds":10,"criticalDelaySeconds":0,"clearDelaySeconds":30,"staleAfterSeconds":60}
                """
            )
        );

    [Fact]
    public void Every_fault_is_listed()
    {
        var error = Assert.Throws<InvalidInputException>(() =>
            Policy.FromJson(
                """{"warning":{"pt":95,"pd":0.7},"warningDelay":5,"deadband":"x","staleAfterSeconds":0,"clearDelaySeconds":-1}"""
            )
        );
        Assert.Equal(
            ["clearDelaySeconds", "critical.pd", "deadband", "staleAfterSeconds", "warning.pt", "warningDelay"],
            error.Problems.Select(problem => problem.Path).Order(StringComparer.Ordinal)
        );
    }

    [Fact]
    public void A_limit_that_a_fresh_operator_misses_is_named_with_the_highest_that_works()
    {
        var problem = Assert.Single(
            new Policy { Warning = new(0.999, 1) }.ValidateFor(new PerformanceModel(BuiltInModels.RadioMonitoring))
        );
        Assert.Equal("warning.pt", problem.Path);
        Assert.Contains("at most 0.9986", problem.Message);
    }
}
