using System.Collections.Immutable;
using OperatorMonitor.Core.Common;
using OperatorMonitor.Core.Site;

namespace OperatorMonitor.Server.Api.Settings;

internal sealed record CatalogEntry(string Id, int Revision)
{
    public static Page<CatalogEntry> PageOf<T>(ImmutableSortedDictionary<string, Versioned<T>> items, PageQuery page)
    {
        var entries = items.Select(item => new CatalogEntry(item.Key, item.Value.Revision));
        return Cursor.Slice(entries, page.ToRequest());
    }
}
