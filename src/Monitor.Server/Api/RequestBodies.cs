using System.Text.Json;
using System.Text.Json.Serialization;
using OperatorMonitor.Core.Common;
using OperatorMonitor.Engine.Validation;

namespace OperatorMonitor.Server.Api;

internal static class RequestBodies
{
    // A misspelt key, such as that of a filter, must not be ignored in silence.
    private static JsonSerializerOptions Strict { get; } =
        new(ApiJson.Options)
        {
            UnmappedMemberHandling = JsonUnmappedMemberHandling.Disallow,
            AllowTrailingCommas = true,
        };

    /// <summary>Reads a body whatever its Content-Type says, since curl -d calls everything a form. An empty body counts as {}.</summary>
    public static async Task<T> ReadAsync<T>(HttpRequest request)
    {
        var text = await ApiJson.ReadTextAsync(request.Body);
        try
        {
            return JsonSerializer.Deserialize<T>(
                string.IsNullOrWhiteSpace(text) || text.Trim() == "null" ? "{}" : text,
                Strict
            )!;
        }
        catch (JsonException error)
        {
            var path = error.Path?.TrimStart('$', '.') ?? "";
            throw new InvalidInputException(
                path,
                $"{(path.Length == 0 ? "The body is not a JSON object" : "This is not a key or value that the route takes")}. See /openapi/v1.json."
            );
        }
    }

    /// <summary>Describes a body that the route reads itself. Listing any type keeps the router from refusing other Content-Types.</summary>
    public static RouteHandlerBuilder Takes<T>(this RouteHandlerBuilder route, bool optional = false)
        where T : notnull => route.Accepts<T>(optional, "application/json", "*/*");
}
