import { expect, settled, test } from "./page.js";

test("hover, click and arrow keys choose the point whose bits are explained", async ({ app, page }) => {
  await app.open("?n=1e11,1e12");
  const [plot, budget] = [page.locator("#plot"), page.locator("#budget")];
  await expect(page.locator("#waterfall li")).toHaveText([/β·I/, /Eve's information/, /cutoff/, /Finite size/, /Secret key/]);
  await expect(budget).toContainText("Total ε3×10⁻¹⁰");

  const { width, height } = await plot.boundingBox();
  const position = { x: width - 18, y: height / 2 };
  await plot.hover({ position });
  await expect(page.locator("#place")).toHaveText("Loss = 6 dB");
  await expect(page.locator("#reason")).toContainText("No key: ");
  await plot.click({ position });
  expect(app.query().loss).toBe("6");

  await plot.press("Home");
  await plot.press("ArrowRight");
  const curve = await page.locator("#curve").inputValue();
  await plot.press("ArrowDown");
  await expect(page.locator("#curve")).not.toHaveValue(curve);
  const row = (await app.rows())[25 * (1 - curve) + 1];
  await expect(page.locator("#rate")).toHaveText(String(Number(Number(row.rate).toPrecision(5))));
});

test("a point between the sweep's is computed by itself", async ({ app, page }) => {
  await app.open("?steps=2&loss=1");
  const rate = await page.locator("#rate").textContent();
  await app.open("?steps=7");
  expect(Number((await app.rows())[1].rate)).toBeCloseTo(Number(rate), 5);
});

test("the phase-space pictures follow the settings", async ({ app, page }) => {
  await app.open("?steps=2");
  const before = [await app.picture("constellation"), await app.picture("detector")];
  await app.field("modulation").selectOption("16qam");
  await app.type("range", "3");
  expect(await app.picture("constellation")).not.toBe(before[0]);
  expect(await app.picture("detector")).not.toBe(before[1]);
  await expect(page.locator("#detector-caption")).toContainText(/±3 in 16 × 16 bins; P₀ = 0\.01/);
});

test("the designer's questions are answered, and follow a change", async ({ app, page }) => {
  await app.open("?steps=2");
  await app.button("Find the limits").click();
  await settled(page);
  await expect(page.locator("#answers dd")).toHaveText([/^5\.\d+ dB/, /^u = /, /×10⁹ rounds/, /^\d bits/]);
  await app.field("proof").selectOption("tight");
  await expect(page.locator("#answers dd").nth(2)).toHaveText(/×10⁷ rounds/);
});

test("the finite block's bar is its whole cost", async ({ app, page }) => {
  await app.open();
  await expect(page.locator("#waterfall li", { hasText: "Finite size" })).toContainText("−0.04162");
  await page.locator("#curve").selectOption({ index: 2 });
  await app.type("loss", "0");
  await expect(page.locator("#above-ideal")).toContainText("each curve is only the key that its proof can guarantee");
});

test("the reason, the bars and the walk-through give the same numbers", async ({ app, page }) => {
  for (const loss of [2.5, 2.75, 3.5]) {
    await app.open(`?n=1e10&steps=2&loss=${loss}`);
    const cost = (await page.locator("#waterfall li", { hasText: "Finite size" }).textContent()).match(/0\.\d+/)[0];
    await expect(page.locator("#reason")).toContainText(`the block is too short. Its finite size costs ${cost} bit`);
    await expect(page.locator("#walk-reason")).toHaveText(await page.locator("#reason").textContent());
    await expect(page.locator("#walk-bars")).toHaveText(await page.locator("#waterfall").textContent());
  }
});

test("a range that costs much of the key is named first", async ({ app, page }) => {
  await app.open("?modulation=64qam&shaping=0.07&va=5&km=2&bins=256&steps=2");
  await expect(page.locator("#reason")).toContainText(/range.*With range=\d+/);
  await expect(page.locator("#reason")).not.toContainText("Eve");
});

test("each remedy is a button that gives key", async ({ app, page }) => {
  await app.open("?n=1e9&km=5&steps=3");
  await expect(page.locator("#remedies code")).toHaveText(["proof=entropy", "n=1e10", "loss=0.25"]);
  const top = async (id) => (await page.locator(id).boundingBox()).y;
  expect(await top("#waterfall")).toBeLessThan(await top("#remedies"));
  for (const index of [0, 1, 2]) {
    await page.locator("#remedies button").nth(index).click();
    await settled(page);
    expect(Number(await page.locator("#rate").textContent())).toBeGreaterThan(0);
    await expect(page.locator("#remedies button")).toHaveCount(0);
    await page.goBack();
    await expect(page.locator("#remedies button")).toHaveCount(3);
  }

  await app.open("?n=1e9,1e10&steps=3");
  await page.locator("#remedies button", { hasText: "n=1e10" }).click();
  await expect(page.locator("#rate")).toHaveText("0.034626");
  expect(app.query()).toEqual({ n: "1e9,1e10", steps: "3", curve: "2" });
});

test("the chosen curve is kept in the link", async ({ app, page }) => {
  await app.open();
  await page.locator("#curve").selectOption({ index: 1 });
  await settled(page);
  await page.reload();
  await expect(page.locator("#readout")).toContainText("n = 10¹¹");
  await expect(page.locator("#presets [aria-current=true]")).toHaveText("Figure 2");
});

test("How it works follows its own sliders, and cites the methods that are shown", async ({ app, page }) => {
  await app.open("?steps=2");
  await page.getByRole("link", { name: "How it works" }).click();
  await expect(page.locator("#walk h3").first()).toBeInViewport();
  await expect(page.locator("#walk")).not.toContainText("–", { useInnerText: true });
  const before = await app.picture("walk-eve");
  await page.locator("[data-walk=alpha] input").press("ArrowLeft");
  await settled(page);
  expect(app.query()).toEqual({ steps: "2", alpha: "0.48" });
  await expect(page.locator("[data-live=photons]")).toHaveText("0.2304");
  expect(await app.picture("walk-eve")).not.toBe(before);
  await expect(page.locator("#bibtex")).toContainText(/@software.*version = \{\d.*@article\{LupoOuyang2022/s);

  await app.field("proof").selectOption("entropy");
  await expect(page.locator("#bibtex")).toContainText(/not peer reviewed: entropy.*Arqand/s);
  await expect(page.locator("#bibtex")).not.toContainText("Lupo");
  await expect(page.locator("#walk [data-proofs=entropy]")).toBeVisible();
  await expect(page.locator("#walk")).not.toContainText("–", { useInnerText: true });
});

test("the manual is part of the site, and every link into it has its heading", async ({ app, page }) => {
  await app.open("?steps=2");
  const anchors = (links) => links.map((link) => link.hash.slice(1)).filter(Boolean);
  const wanted = await page.locator('a[href^="manual.html"]').evaluateAll(anchors);
  await page.getByRole("link", { name: "Manual", exact: true }).click();
  await expect(page.locator("h1#parameters")).toHaveText("Parameters and links");
  wanted.push(...(await page.locator('a[href^="#"]').evaluateAll(anchors)));
  expect(wanted.length).toBeGreaterThan(40);
  expect(await page.evaluate((ids) => ids.filter((id) => !document.getElementById(decodeURI(id))), wanted)).toEqual([]);
});
