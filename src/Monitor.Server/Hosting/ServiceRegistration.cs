namespace OperatorMonitor.Server.Hosting;

internal static class ServiceRegistration
{
    /// <summary>A singleton that starts and stops with the server.</summary>
    public static IServiceCollection AddRunning<T>(this IServiceCollection services)
        where T : class, IHostedService =>
        services.AddSingleton<T>().AddHostedService(provider => provider.GetRequiredService<T>());
}
