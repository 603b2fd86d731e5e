using OperatorMonitor.Simulator;

namespace OperatorMonitor.Server.Tests.Simulator;

public class StoryTests
{
    private const double WarningKr = 0.3512,
        CriticalKr = 0.4462;

    [Fact]
    public void The_seed_alone_decides_the_shift()
    {
        static IEnumerable<Moment> Of(int seed) =>
            SimulatedCrew
                .Create(30, seed, "x")
                .SelectMany(member => Enumerable.Range(-50, 100).Select(minute => member.At(minute * 60)));
        Assert.Equal(Of(5), Of(5));
        Assert.NotEqual(Of(5), Of(6));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void Each_story_does_what_it_says(int seed)
    {
        List<Moment> FirstHour(Story story) =>
            [
                .. Enumerable
                    .Range(0, 3600)
                    .Select(second =>
                        SimulatedCrew.Create(12, seed, "x").First(member => member.Story == story).At(second)
                    ),
            ];

        Assert.All(FirstHour(Story.Steady), moment => Assert.InRange(moment.Kr!.Value, 0.05, 0.3));
        Assert.True(FirstHour(Story.Tiring) is [{ Kr: < WarningKr }, .., { Kr: > CriticalKr }]);
        Assert.InRange(FirstHour(Story.SuddenDrop).FindIndex(moment => moment.Kr > CriticalKr), 5, 20);
        var rest = FirstHour(Story.RecoversAfterBreak);
        Assert.True(
            rest[rest.FindIndex(moment => moment.OnBreak) - 1].Kr > WarningKr
                && rest[rest.FindLastIndex(moment => moment.OnBreak) + 1].Kr < 0.2
        );
        var hovering = FirstHour(Story.HoversAtLimit).ConvertAll(moment => moment.Kr > WarningKr);
        Assert.InRange(hovering.Zip(hovering.Skip(1)).Count(pair => pair.First != pair.Second), 10, 1000);
        Assert.InRange(
            FirstHour(Story.WorkstationDies).Count(moment => moment is { Kr: null, OnBreak: false }),
            300,
            900
        );
    }
}
