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
  await expect(page.locator("#reason")).toContainText(/No key: .* Try /);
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

test("How it works has its formulas in MathML, and the citation", async ({ app, page }) => {
  await app.open("?steps=2");
  await page.getByRole("link", { name: "How it works" }).click();
  await expect(page.locator("#how math").first()).toBeInViewport();
  await expect(page.locator("#bibtex")).toContainText("@article{LupoOuyang2022");
  await app.type("alpha", "0.4");
  expect(app.query()).toEqual({ steps: "2", alpha: "0.4" });
});
