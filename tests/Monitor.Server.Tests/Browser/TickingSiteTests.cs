using Microsoft.Playwright;
using OperatorMonitor.Core.Common;

namespace OperatorMonitor.Server.Tests.Browser;

public class TickingSiteTests(Chromium chromium) : BrowserTest(chromium)
{
    [Fact]
    public async Task No_page_outlives_its_site()
    {
        IPage page;
        await using (var site = await StartSiteAsync())
        {
            site.StartTicking();
            page = await SignInAsync(site, Role.Viewer);
        }

        Assert.True(page.IsClosed);
    }
}
