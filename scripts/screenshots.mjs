import { chromium } from "playwright-core";

const [url, executablePath] = process.argv.slice(2);
const browser = await chromium.launch({ executablePath });
const page = await browser.newPage({ viewport: { width: 1440, height: 904 }, colorScheme: "dark" });
await page.goto(url);
await page.getByRole("button", { name: "Enter the demo" }).click();
await page.mouse.move(0, 0);

// By then the demo shows every state.
await page.locator(".tile.no-data").waitFor({ timeout: 120_000 });
await page.screenshot({ path: "docs/room.png" });
await browser.close();
