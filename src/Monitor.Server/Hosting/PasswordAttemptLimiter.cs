using System.Threading.RateLimiting;

namespace OperatorMonitor.Server.Hosting;

/// <summary>Limits how often one address may try a password.</summary>
/// <remarks>
/// ASP.NET's own middleware never stops its timer. That would keep a stopped server in memory, with its whole room, each
/// time that another takes over.
/// </remarks>
internal sealed class PasswordAttemptLimiter : IMiddleware, IDisposable
{
    private const int AttemptsPerMinute = 20;
    private static readonly string[] PathsTakingPasswords = ["/sign-in", "/setup", "/account"];

    private readonly PartitionedRateLimiter<string> attempts = PartitionedRateLimiter.Create<string, string>(LimitFor);

    public Task InvokeAsync(HttpContext context, RequestDelegate next)
    {
        if (!SendsPassword(context.Request))
        {
            return next(context);
        }

        using var attempt = attempts.AttemptAcquire($"{context.Connection.RemoteIpAddress}");
        if (attempt.IsAcquired)
        {
            return next(context);
        }

        var refusal = Results.Text(
            "Too many attempts from this address. Go back and try again in a minute.",
            statusCode: StatusCodes.Status429TooManyRequests
        );
        return refusal.ExecuteAsync(context);
    }

    public void Dispose() => attempts.Dispose();

    private static bool SendsPassword(HttpRequest request) =>
        HttpMethods.IsPost(request.Method) && request.IsUnder(PathsTakingPasswords);

    private static RateLimitPartition<string> LimitFor(string address) =>
        RateLimitPartition.GetFixedWindowLimiter(address, _ => new FixedWindowRateLimiterOptions
        {
            PermitLimit = AttemptsPerMinute,
            Window = TimeSpan.FromMinutes(1),
        });
}
