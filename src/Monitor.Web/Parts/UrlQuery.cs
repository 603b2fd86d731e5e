using Microsoft.AspNetCore.WebUtilities;
using Microsoft.Extensions.Primitives;

namespace OperatorMonitor.Web.Parts;

/// <summary>
/// The present URL's query, handed down by the layout. Blazor's own SupplyParameterFromQuery ends the circuit when a
/// change of the query adds or removes a component that also uses it.
/// </summary>
internal sealed class UrlQuery(Uri url)
{
    private readonly Dictionary<string, StringValues> values = QueryHelpers.ParseQuery(url.Query);

    public string Path => url.AbsolutePath;

    public string? this[string name] => values.GetValueOrDefault(name).FirstOrDefault();
}
