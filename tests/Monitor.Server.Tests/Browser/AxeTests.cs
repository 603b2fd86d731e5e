namespace OperatorMonitor.Server.Tests.Browser;

public class AxeTests(Chromium chromium) : BrowserTest(chromium)
{
    [Fact]
    public async Task Each_check_finds_what_is_wrong_with_the_page_at_that_time()
    {
        var page = await NewPageAsync("about:blank");
        await page.SetContentAsync("<html lang=en><title>Room</title><main><h1>Room</h1><p>Anna<p>Ben</main>");
        Assert.Empty(await Axe.FindViolationsAsync(page));

        await page.AddStyleTagAsync(new() { Content = "p { color: #ccc }" });
        await page.EvaluateAsync("document.querySelector('main').append(document.createElement('input'))");

        var violations = await Axe.FindViolationsAsync(page);
        Assert.Equal(["color-contrast", "color-contrast", "label"], violations.Select(line => line.Split(' ')[0]));
    }
}
