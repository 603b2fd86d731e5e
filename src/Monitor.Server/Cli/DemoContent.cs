using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Features.Analyses;
using OperatorMonitor.Core.Features.Catalog;
using OperatorMonitor.Core.Features.CheckIns;
using OperatorMonitor.Core.Features.OwnPage;
using OperatorMonitor.Core.Monitoring;
using OperatorMonitor.Core.Site;
using OperatorMonitor.Engine.Analysis;
using OperatorMonitor.Server.Hosting;
using OperatorMonitor.Simulator;
using OperatorMonitor.Web.Account;

namespace OperatorMonitor.Server.Cli;

/// <summary>Made-up crews, an analysis and operators' profiles, so that the demo's pages are not empty.</summary>
internal static class DemoContent
{
    private static readonly Actor DemoUser = new(AccountService.DemoUser, Role.Admin);
    private static readonly string[] CrewNames = ["North", "South"];

    public static async Task AddAsync(MonitorHost host, List<SimulatedOperator> operators)
    {
        await AddCrewsAsync(host.Get<CatalogService>(), operators);

        var analyses = host.Get<AnalysisService>();
        await analyses.SaveAsync(DemoUser, "demo-watch", CreateWatchAssessment());
        await AddProfilesAsync(analyses, operators);
    }

    /// <summary>Lets the visitor try the camera as this operator. Gives the address of their page.</summary>
    public static async Task<string> OfferOwnPageAsync(MonitorHost host, string operatorId)
    {
        await host.Get<CameraService>().SaveAsync(DemoUser, new CameraChange(CameraMode.Alarm));
        var link = await host.Get<CheckInService>().IssueLinkAsync(DemoUser, operatorId);
        host.Get<SiteInfo>().VisitorsPage = (operatorId, link.Url);
        return link.Url;
    }

    private static async Task AddCrewsAsync(CatalogService catalog, List<SimulatedOperator> operators)
    {
        var groups = operators.Chunk(operators.Count / CrewNames.Length);
        foreach (var (name, members) in CrewNames.Zip(groups))
        {
            await catalog.SaveCrewAsync(DemoUser, new Crew(name));
            await catalog.AssignAsync(
                DemoUser,
                [.. members.Select(member => member.Id)],
                new OperatorChange(Crew: name)
            );
        }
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

    private static async Task AddProfilesAsync(AnalysisService analyses, List<SimulatedOperator> operators)
    {
        foreach (var (index, member) in operators.Index())
        {
            var profile = new OperatorProfile
            {
                Experience = ResponseAssessment.Presets[1 + (index % 3)],
                Exams = [new() { Correct = 170 + (2 * index), Of = 200 }],
            };
            await analyses.SaveProfileAsync(DemoUser, member.Id, profile);
        }
    }
}
