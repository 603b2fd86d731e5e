using Microsoft.Playwright;
using OperatorMonitor.Core.Common;

namespace OperatorMonitor.Server.Tests.Browser;

public class DevicePageTests(Chromium chromium) : BrowserTest(chromium)
{
    [Fact]
    public async Task A_device_is_set_up_from_its_rejected_message_and_a_log_is_scaled_imported_and_undone()
    {
        await using var site = await StartSiteAsync();
        var message = Invariant($$$"""{"Time":"{{{site.Now:s}}}","Eye":{"PERCLOS.1m":12,"Temp":nan}}""");
        await site.Agent.PublishAsync("tele/anna/SENSOR", message);
        site.StartTicking();
        var page = await SignInAsync(site, Role.Admin);

        await OpenAsync(page, "settings/devices");
        await Button(page, "Set up from tele/anna/SENSOR").ClickAsync();
        await Button(page, "anna").ClickAsync();
        await Button(page, "Value from Eye[\"PERCLOS.1m\"]").ClickAsync();
        await Button(page, "Time from Time").ClickAsync();
        await page.GetByLabel("Zone of its clock").FillAsync("UTC");
        await page.GetByLabel("Rested is").FillAsync("0");
        await page.GetByLabel("Critical is").FillAsync("100");
        await page.GetByLabel("Name", new() { Exact = true }).FillAsync("eye");
        await Expect(page.GetByLabel("Result")).ToContainTextAsync("K_R 0.12 for anna");
        await AssertAccessibleAsync(page);
        await Button(page, "Save").ClickAsync();
        await Expect(page.GetByLabel("Mappings")).ToContainTextAsync("tele/{id}/SENSOR");
        await site.Agent.PublishAsync("tele/anna/SENSOR", message);
        Assert.Equal([0.12], await site.Api.KrsAsync("anna"));

        await OpenAsync(page, "shifts/import");
        await page.Locator("input[type=file]").SetInputFilesAsync("Import/Inputs/Misread/per-cent-with-zeros.csv");
        await page.GetByLabel("K_R is in per cent").CheckAsync();
        await Expect(page.GetByLabel("Import", new() { Exact = true })).ToContainTextAsync("K_R from 0 to 0.6");
        await Button(page, "Import 5 readings").ClickAsync();
        await Expect(page.GetByRole(AriaRole.Region, new() { Name = "Past imports" })).ToContainTextAsync("5 of 5");
        await AssertAccessibleAsync(page);
        await Button(page, "Undo per-cent-with-zeros.csv").ClickAsync();
        await Button(page, "Undo it").ClickAsync();
        await Expect(page.GetByText("Past imports")).ToHaveCountAsync(0);
        Assert.Equal([0.12], await site.Api.KrsAsync("anna"));
    }
}
