namespace OperatorMonitor.Core.Tests.Support;

/// <summary>The checkout that the tests were built in.</summary>
internal static class Project
{
    public static string File(params string[] parts)
    {
        var root = new DirectoryInfo(AppContext.BaseDirectory);
        while (!System.IO.File.Exists(Path.Combine(root.FullName, "test.sh")))
        {
            root = root.Parent!;
        }

        return Path.Combine([root.FullName, .. parts]);
    }

    /// <summary>A program that test.sh has unpacked, or else the system's.</summary>
    public static string Tool(string name) =>
        File("artifacts", "tools", name) is var unpacked && System.IO.File.Exists(unpacked) ? unpacked : name;
}
