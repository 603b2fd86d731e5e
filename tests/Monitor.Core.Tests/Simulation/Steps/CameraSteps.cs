using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Data.People;
using OperatorMonitor.Core.Features.Access;
using OperatorMonitor.Core.Features.OwnPage;
using OperatorMonitor.Core.Site;

namespace OperatorMonitor.Core.Tests.Simulation;

/// <summary>One report from the camera on someone's own page.</summary>
/// <param name="Kr">Null if it cannot see.</param>
/// <param name="Age">In seconds, as after an outage.</param>
internal sealed record ReportCamera(string Who, double? Kr, int Age, bool IsTrial) : Step
{
    public override async Task RunAsync(World world)
    {
        var age = TimeSpan.FromSeconds(Age);
        if (Kr is { } kr && !IsTrial)
        {
            world.Model[Who].TakeCamera(kr, age);
        }

        var site = await MorningSite.GetAsync();
        var user = await world.Server.Get<PageAccess>().RequireAsync(site.CheckInSecrets[Who]);
        var camera = world.Server.Get<CameraService>();
        var sight = Kr is null ? CameraSight.NoFace : CameraSight.Seeing;
        await camera.SaveAsync(SimulatedServer.Admin, new CameraChange(IsTrial ? CameraMode.Trial : CameraMode.Alarm));
        await camera.TakeAsync(user, [new CameraReport((world.Clock.Wall - age).ToUnixMs(), sight, Kr, Sitter: null)]);
    }

    protected override string Describe()
    {
        var what = Kr is null ? "that it cannot see" : Say.Kr(Kr);
        return $"{Who}'s camera{(IsTrial ? ", on trial," : "")} says {what} of {Say.Length(Age)} ago";
    }
}
