import { dist, serve } from "../../scripts/site.js";
import { expect, fixture, settled, test } from "./page.js";

/** Shows `html` from a second server, which is another origin. */
async function host(page, html) {
  const server = await serve(new Map([["index.html", `<!doctype html><body style="margin:0">${html}`]]));
  await page.goto(server.url);
  server.close();
}

test("the snippet works several times on another site, and leaves its history alone", async ({ app, page }) => {
  await app.open("?range=6,7&steps=7");
  await app.button("Embed").click();
  await page.getByRole("checkbox", { name: "Noise u" }).uncheck();
  await page.getByRole("checkbox", { name: "Bins d" }).check();
  const snippet = await page.locator("#snippet").inputValue();
  expect(snippet).toContain("cvrate.html?range=6,7&amp;steps=7&amp;embed=1&amp;controls=alpha,bins");

  const sandboxed = snippet.replace("<iframe", '<iframe sandbox="allow-scripts"');
  await host(page, snippet + sandboxed + sandboxed.replace("cvrate.html", ""));
  const steps = await page.evaluate(() => history.length);
  for (const element of await page.locator("iframe").all()) {
    const frame = element.contentFrame();
    await element.scrollIntoViewIfNeeded();
    await settled(frame);
    await expect(frame.getByRole("slider")).toHaveCount(2);
    await expect(frame.locator("header")).toBeHidden();
    const before = await frame.locator("#readout").textContent();
    await frame.getByRole("slider").first().press("PageDown");
    await frame.locator("[name=bins]").fill("64");
    await settled(frame);
    await expect(frame.locator("#readout")).not.toHaveText(before);
  }
  expect(await page.evaluate(() => history.length)).toBe(steps);
});

test("an embedded plot fits 320 pixels, with its controls in the units asked for", async ({ app, page }) => {
  await page.setViewportSize({ width: 320, height: 480 });
  await app.open("?embed=1&controls=va,xi_out");
  await expect(app.field("xi_out")).toHaveValue("0.002");
  await expect(app.field("xi_out")).toBeInViewport({ ratio: 1 });
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(320);
  await app.open("?embed=1&range=99", "error");
  await expect(page.getByRole("alert")).toContainText("2 to 20");
});

test("the single file works from disk with no network", async ({ app, page, context }) => {
  await context.setOffline(true);
  await page.goto(new URL("cvrate.html", dist).href);
  expect(await app.rows()).toHaveLength(100);
  expect(page.workers().length).toBeGreaterThan(0);
  await app.type("alpha", "0.4");
  await page.reload();
  expect((await app.rows())[0].alpha).toBe("0.4");
});

test("each address in the manual's embedding examples shows a plot with controls", async ({ app, page }) => {
  const queries = [...String(fixture("../docs/embedding.md")).matchAll(/cvrate\.html(\?[^"]+)"/g)];
  expect(queries.length).toBeGreaterThanOrEqual(4);
  for (const [, query] of queries) {
    await host(page, `<iframe src="${app.url}cvrate.html${query}" width="800" height="500"></iframe>`);
    await settled(page.frameLocator("iframe"));
    await expect(page.frameLocator("iframe").getByRole("slider").first()).toBeVisible();
  }
});
