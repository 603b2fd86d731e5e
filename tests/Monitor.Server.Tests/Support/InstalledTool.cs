using System.Reflection;
using System.Runtime.InteropServices;

namespace OperatorMonitor.Server.Tests.Support;

/// <summary>The build under test, packed and installed as a .NET tool away from the checkout.</summary>
internal sealed class InstalledTool : IDisposable
{
    /// <summary>Packing is not yet hung when the usual patience ends, if the machine is slow and runs other tests too.</summary>
    private static readonly TimeSpan LongestStep = TimeSpan.FromMinutes(2);

    private readonly string folder = Directory.CreateTempSubdirectory("opmon-tool-").FullName;

    public static async Task<InstalledTool> InstallAsync()
    {
        var tool = new InstalledTool();
        var configuration = typeof(InstalledTool)
            .Assembly.GetCustomAttribute<AssemblyConfigurationAttribute>()!
            .Configuration;
        await DotnetAsync(
            "pack",
            Project.File("src", "Monitor.Server"),
            "--no-build",
            "--disable-build-servers",
            "-c",
            configuration,
            "-o",
            tool.folder
        );
        await DotnetAsync("tool", "install", "OperatorMonitor", "--source", tool.folder, "--tool-path", tool.folder);
        return tool;
    }

    public Child Start(string[] arguments, (string Name, string Value) variable) =>
        new(
            Path.Combine(folder, "opmon"),
            arguments,
            new Dictionary<string, string>
            {
                ["DOTNET_ROOT"] = Path.GetFullPath("../../..", RuntimeEnvironment.GetRuntimeDirectory()),
                [variable.Name] = variable.Value,
            }
        );

    public void Dispose() => Directory.Delete(folder, recursive: true);

    private static async Task DotnetAsync(params string[] arguments)
    {
        using var dotnet = new Child("dotnet", arguments);
        await dotnet.WaitForExitAsync(LongestStep);
        var finished = await dotnet.FinishAsync();
        Assert.True(finished.Status == 0, finished.Output + finished.Error);
    }
}
