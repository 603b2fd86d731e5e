namespace OperatorMonitor.Web.Parts;

internal static class Selection
{
    public static void Toggle<T>(this HashSet<T> selected, T item)
    {
        if (!selected.Add(item))
        {
            selected.Remove(item);
        }
    }
}
