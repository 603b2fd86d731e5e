namespace OperatorMonitor.Core.Features.Import.Layout;

/// <summary>Tags as InfluxDB and Grafana write them into one cell: <c>operator=anna,room=1</c>.</summary>
internal static class LogTags
{
    /// <summary>The tag with a usual name for the operator, or else the only tag. Null if there is neither.</summary>
    public static string? OperatorIn(string text)
    {
        var pairs = text.Split(',').Select(pair => pair.Split(['=', ':'], 2, StringSplitOptions.TrimEntries));
        var tags = pairs.Where(pair => pair.Length == 2).ToList();
        var place =
            tags.Count == 1 ? 0 : LogHeading.FindByNames([.. tags.Select(tag => tag[0])], LogHeading.OperatorNames);
        return place is { } found ? tags[found][1].Trim('"') : null;
    }
}
