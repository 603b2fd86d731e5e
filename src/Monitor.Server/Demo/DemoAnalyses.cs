using OperatorMonitor.Core.Features.Analyses;
using OperatorMonitor.Core.Site;
using OperatorMonitor.Engine.Analysis;

namespace OperatorMonitor.Server.Demo;

/// <summary>A made-up assessment and people's profiles, so that the demo's analyses are not empty.</summary>
internal static class DemoAnalyses
{
    public static async Task AddAsync(AnalysisService analyses, DemoRoom room)
    {
        await analyses.SaveAsync(DemoSite.User, "demo-watch", CreateWatchAssessment());
        var saving = room.People.Select(
            (person, index) => analyses.SaveProfileAsync(DemoSite.User, person.Id.Text, ProfileOf(index))
        );
        await Task.WhenAll(saving);
    }

    private static HeartAssessment CreateWatchAssessment()
    {
        var step = new HeartStep
        {
            Name = "Keep watch (made up for the demo)",
            Task = "E",
            Conditions = [new() { Number = 3, Strength = 0.2 }, new() { Number = 35, Strength = 0.5 }],
            Rates = new()
            {
                ReferenceHours = 2,
                Low = 0.008,
                High = 0.013,
            },
        };
        return new HeartAssessment
        {
            Steps = [step],
            AdmissibleHep = 0.15,
            Post = SiteCatalog.DefaultModelId,
        };
    }

    private static OperatorProfile ProfileOf(int index) =>
        new()
        {
            Experience = ResponseAssessment.Presets[1 + (index % 3)],
            Exams = [new() { Correct = 170 + index, Of = 200 }],
        };
}
