using OperatorMonitor.Core.Common;
using OperatorMonitor.Server.Access;

namespace OperatorMonitor.Server.Api;

/// <summary>A route's parameter for whoever is calling it.</summary>
internal sealed record Caller(Actor Actor)
{
    public static ValueTask<Caller?> BindAsync(HttpContext http) =>
        ValueTask.FromResult<Caller?>(new Caller(http.User.AsActor()));
}
