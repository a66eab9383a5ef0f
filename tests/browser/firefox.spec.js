// Playwright drives only its own build of Firefox, so the system's is driven through WebDriver BiDi.
import puppeteer from "puppeteer-core";
import { expect, readTable, test } from "./page.js";

test("Firefox computes the same default figure as Chromium", async ({ app }) => {
  await app.open();
  const wanted = await app.rows();
  const firefox = await puppeteer.launch({ browser: "firefox", executablePath: process.env.CVRATE_FIREFOX });
  try {
    const page = await firefox.newPage();
    await page.goto(app.url);
    await page.waitForSelector("body[data-state=done]", { timeout: 60_000 });
    expect(await page.evaluate(readTable)).toEqual(wanted);
  } finally {
    await firefox.close();
  }
});
