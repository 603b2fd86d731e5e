using Microsoft.Extensions.Time.Testing;
using OperatorMonitor.Core.Monitoring.Writing;

namespace OperatorMonitor.Server.Tests.Faults;

public class FreezeWatchTests
{
    [Theory]
    [InlineData(19, 10)]
    [InlineData(21, 30)]
    public void A_second_freeze_counts_only_once_the_grace_of_the_first_is_over(int secondsAwake, int lastFreeze)
    {
        var machine = new FakeTimeProvider();
        using var watch = new FreezeWatch(machine);
        machine.Advance(TimeSpan.FromSeconds(4));
        Assert.Null(watch.Check());

        machine.Advance(TimeSpan.FromSeconds(10));
        for (var second = 0; second < secondsAwake; second++)
        {
            machine.Advance(TimeSpan.FromSeconds(1));
        }

        machine.Advance(TimeSpan.FromSeconds(30));

        Assert.Equal(lastFreeze, watch.Check()!.Length.TotalSeconds);
    }
}
