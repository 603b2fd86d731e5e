using Deque.AxeCore.Commons;
using Microsoft.Playwright;

namespace OperatorMonitor.Server.Tests.Browser;

/// <summary>
/// Runs axe-core in the page itself. Its Playwright package would load it twice for each check, and describe every
/// element that passes, for the sake of frames that these pages do not have.
/// </summary>
internal static class Axe
{
    private const string FindViolations = """
        async () => {
          const runOnly = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa", "best-practice"];
          const { violations } = await axe.run(document, { runOnly, resultTypes: ["violations"] });
          return violations.flatMap(rule => rule.nodes.map(node => `${rule.id} ${node.html} ${node.any[0]?.message}`));
        }
        """;

    private static readonly string Script = new BundledAxeScriptProvider().GetScript();

    /// <summary>A line for each element and rule that it breaks, beginning with the rule's name.</summary>
    public static async Task<string[]> FindViolationsAsync(IPage page)
    {
        var isLoaded = await page.EvaluateAsync<bool>("'axe' in window");
        if (!isLoaded)
        {
            await page.EvaluateAsync(Script);
        }

        return await page.EvaluateAsync<string[]>(FindViolations);
    }
}
