import { expect, expectRate, fixture, reference, settled, test } from "./page.js";

test("with no query the page computes the paper's Figure 2", async ({ app }) => {
  await app.open();
  const rows = await app.rows();
  expect(rows).toHaveLength(100);
  expect([...new Set(rows.map((row) => `${row.proof} ${row.n}`))]).toEqual(["paper 1e10", "paper 1e11", "paper 1e12", "ideal inf"]);
  expect(rows.filter((row) => row.proof === "paper").every((row) => row.certified === "true")).toBe(true);
  await expect(app.page.getByRole("alert")).toHaveCount(0);
});

for (const file of ["paper.jsonl", "tight.jsonl", "constellations.jsonl"]) {
  test(`values of ${file} come out the same in the browser`, async ({ app }) => {
    const cases = reference(file).filter((one) => "raw_rate" in one.expect && !one.query.includes("opt"));
    for (const { query, expect: wanted } of cases.filter((_, index) => index % 6 === 0)) {
      const beta = new URLSearchParams(query).get("beta") ?? 0.97;
      await app.open(`?${query}&x=beta&from=${beta}&to=0.5&steps=2`);
      expectRate((await app.rows())[0].raw_rate, wanted.raw_rate);
    }
  });
}

test("released links open", async ({ app }) => {
  for (const line of String(fixture("frozen/links.jsonl")).trim().split("\n")) {
    const { link, raw_rates: rates } = JSON.parse(line);
    await app.open(`?${link.split("?")[1]?.replace("embed=1", "embed=0") ?? ""}`);
    const rows = await app.rows();
    for (const [point, rate] of Object.entries(rates)) expect(Math.abs(rows[point].raw_rate - rate)).toBeLessThan(1e-6);
  }
});

test("a change goes into the address, which a colleague, Reload and Back all follow", async ({ app, page, context }) => {
  await context.grantPermissions(["clipboard-read", "clipboard-write"]);
  await app.open();
  const before = await app.rows();
  await app.type("alpha", "0,4");
  const after = await app.rows();
  expect(after[0].alpha).toBe("0.4");

  await app.button("Copy link").click();
  await expect(app.button("Copy link ✓")).toBeVisible();
  const link = await page.evaluate(() => navigator.clipboard.readText());
  expect(link).toBe(`${app.url}?proof=paper,ideal&n=1e10,1e11,1e12&alpha=0.4`);
  expect(page.url()).toBe(link);
  await page.reload();
  expect(await app.rows()).toEqual(after);

  await page.goBack();
  await expect(app.field("alpha")).toHaveValue("0.5");
  expect(await app.rows()).toEqual(before);
});

test("each preset is a link to a figure without failures", async ({ app, page }) => {
  await app.open();
  const presets = await page.locator("#presets a").all();
  expect(presets).toHaveLength(15);
  for (const preset of presets) {
    await preset.click();
    const rows = await app.rows();
    expect(page.url()).toBe(app.url + (await preset.getAttribute("href")));
    await expect(page.locator("#about")).toHaveText(await preset.getAttribute("title"));
    expect(rows.length).toBeGreaterThan(20);
    expect(rows.filter((row) => row.error)).toEqual([]);
    await expect(page.locator("#readout")).not.toContainText(/no key|no value/);
  }
});

test("slow work shows progress, can be cancelled, and gives way to new input", async ({ app, page }) => {
  await page.goto(`${app.url}?range=20&steps=200`);
  await expect(page.locator("#progress")).toContainText(/[1-9]\d* of 200 points/);
  await app.button("Cancel").click();
  expect((await app.rows()).filter((row) => row.error.includes("stopped")).length).toBeGreaterThan(100);

  await app.button("Stopped. Resume").click();
  await settled(page, "computing");
  await app.type("range", "4");
  expect(new Set((await app.rows()).map((row) => row.range))).toEqual(new Set(["4"]));
});

test("a long table holds every row, and displays a page of them", async ({ app, page }) => {
  await app.open("?proof=gaussian&beta=0.9,1&steps=125");
  const all = await app.rows();
  expect(all).toHaveLength(250);
  for (const rows of [100, 100, 50]) {
    await expect(page.locator("#results tbody:visible tr")).toHaveCount(rows);
    await app.button("Next").click();
  }
  await expect(page.locator("#pager")).toContainText("Rows 201 to 250 of 250");
  const rate = page.locator("#results tbody:visible tr").first().locator("td").nth(2);
  expect(await rate.innerText()).toMatch(/^0\.0*[1-9]\d{5}$/);
  expect(await rate.textContent()).toMatch(/^0\.\d{12,}$/);
  expect(await app.rows()).toEqual(all);
});

test.describe("on a dense screen", () => {
  test.use({ deviceScaleFactor: 2 });
  test("the canvas has a pixel for each of the screen's", async ({ app, page }) => {
    await app.open();
    expect(await page.locator("#plot").evaluate((plot) => plot.width / plot.clientWidth)).toBe(2);
  });
});
