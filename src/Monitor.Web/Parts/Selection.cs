namespace OperatorMonitor.Web.Parts;

internal static class Selection
{
    public static void Toggle<T>(this HashSet<T> selected, T item)
    {
        var wasAdded = selected.Add(item);
        if (!wasAdded)
        {
            selected.Remove(item);
        }
    }
}
