import { dist, serve } from "../../scripts/site.js";
import { expect, settled, test } from "./page.js";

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
  expect(snippet).toContain("cvrate.html?range=6,7&amp;steps=7&amp;embed=1&amp;theme=light&amp;controls=alpha,bins");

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

test("a frame has no scrollbar, keeps its theme on a dark system, and can be reset", async ({ app, page }) => {
  await page.emulateMedia({ colorScheme: "dark" });
  const source = `${app.url}cvrate.html?steps=3&embed=1&theme=light&controls=alpha,noise`;
  await host(page, [360, 464, 601].map((height) => `<iframe src="${source}" width="700" height="${height}"></iframe>`).join(""));
  for (const element of await page.locator("iframe").all()) {
    const frame = element.contentFrame();
    await settled(frame);
    expect(await frame.locator("html").evaluate((root) => root.scrollHeight - root.clientHeight)).toBe(0);
    await expect(frame.locator("html")).toHaveAttribute("data-theme", "light");
  }
  const frame = page.frameLocator("iframe").first();
  await frame.locator("[name=alpha]").fill("0.3");
  await expect(frame.locator("#readout")).not.toContainText("0.07625");
  await frame.getByRole("button", { name: "Reset" }).click();
  await expect(frame.locator("[name=alpha]")).toHaveValue("0.5");
  await expect(frame.locator("#readout")).toContainText("0.07625");
});

test("the link to the calculator opens a window, or says where it is if the sandbox forbids that", async ({ app, page }) => {
  const frame = page.frameLocator("iframe");
  const html = `<iframe src="${app.url}cvrate.html?steps=2&embed=1" width="700" height="450"></iframe>`;
  await host(page, html);
  const [popup] = await Promise.all([page.waitForEvent("popup"), frame.getByRole("link", { name: "cvrate ↗" }).click()]);
  await expect(popup).toHaveURL(`${app.url}cvrate.html?steps=2`);

  await host(page, html.replace("<iframe", '<iframe sandbox="allow-scripts"'));
  await frame.getByRole("link", { name: "cvrate ↗" }).click();
  await expect(frame.locator(".notice")).toContainText(`${app.url}cvrate.html?steps=2`);
  await frame.getByRole("link", { name: "open it in this frame" }).click();
  await expect(frame.locator("header")).toBeVisible();
});

test("from disk, the snippet names the file without its folder", async ({ app, page }) => {
  await page.goto(new URL("cvrate.html?steps=2", dist).href);
  await app.button("Embed").click();
  await expect(page.locator("#snippet")).toHaveValue(/^<iframe src="cvrate\.html\?steps=2/);
});
