using Microsoft.AspNetCore.Diagnostics;
using OperatorMonitor.Core.Common;
using OperatorMonitor.Engine.Validation;
using OperatorMonitor.Server.Storage;

namespace OperatorMonitor.Server.Api;

/// <summary>Turns refusals into RFC 9457 problem details.</summary>
internal sealed class ApiErrors : IExceptionHandler
{
    /// <summary>A route's generated code answers a bare 400 when a value in the address has the wrong type.</summary>
    public static Task ExplainBareRefusalAsync(StatusCodeContext context) =>
        context.HttpContext is { Response.StatusCode: StatusCodes.Status400BadRequest, Request: var request } http
        && request.Path.StartsWithSegments("/api")
            ? Results
                .Problem(
                    $"A value in '{Excerpt.Of($"{request.Path}{request.QueryString}", 200)}' has the wrong type. See /openapi/v1.json.",
                    statusCode: 400
                )
                .ExecuteAsync(http)
            : Task.CompletedTask;

    public async ValueTask<bool> TryHandleAsync(
        HttpContext httpContext,
        Exception exception,
        CancellationToken cancellationToken
    )
    {
        var result = exception switch
        {
            InvalidInputException invalid => Results.ValidationProblem(
                invalid
                    .Problems.GroupBy(problem => problem.Path)
                    .ToDictionary(group => group.Key, group => group.Select(problem => problem.Message).ToArray()),
                detail: invalid.Message
            ),
            // A body that broke off is the caller's fault, whatever was reading it.
            RefusedException { InnerException: BadHttpRequestException bad } => Explain(bad),
            RefusedException refused => Results.Problem(refused.Message, statusCode: (int)refused.Refusal),
            BadHttpRequestException bad => Explain(bad),
            _ when DatabaseFactory.ExplainFault(exception) is { } fault => Results.Problem(
                fault,
                statusCode: StatusCodes.Status503ServiceUnavailable
            ),
            _ => null,
        };
        if (result is not null)
        {
            await result.ExecuteAsync(httpContext);
        }

        return result is not null;
    }

    private static IResult Explain(BadHttpRequestException bad) =>
        Results.Problem($"{bad.Message} See /openapi/v1.json.", statusCode: bad.StatusCode);
}
