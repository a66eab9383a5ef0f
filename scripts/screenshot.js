// Redraws the README's picture from the built site.
import { chromium } from "@playwright/test";
import { chromiumOptions, serve, siteFiles } from "./site.js";

const site = await serve(siteFiles());
const browser = await chromium.launch(chromiumOptions);
const page = await browser.newPage({ viewport: { width: 1440, height: 860 } });
await page.goto(site.url);
await page.waitForSelector("body[data-state=done]");
await page.screenshot({ path: "docs/screenshot.png" });
await browser.close();
site.close();
