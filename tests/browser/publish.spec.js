import { expect, settled, test } from "./page.js";

test("a title, limits and a caption reach the link and the exports", async ({ app, page }) => {
  await app.open("?n=1e10&steps=5");
  await page.getByText("Title, labels, limits and marks").click();
  await app.type("title", "<i>1,000 & more");
  await app.type("ymin", "0", "error");
  await expect(page.locator("#publish").getByRole("alert")).toContainText("above 0");
  await app.type("ymin", "0,01");
  await page.getByLabel("Link in exports").uncheck();
  await page.getByLabel("Print the fixed settings").check();
  await app.field("theme").selectOption("dark");
  await settled(page);
  await page.reload();
  await expect(app.field("title")).toHaveValue("<i>1,000 & more");
  await expect(page.locator("html")).toHaveAttribute("data-theme", "dark");
  expect(app.query()).toMatchObject({ ymin: "0.01", link: "0", caption: "1" });

  const svg = String(await app.download("SVG"));
  for (const part of ["&lt;i&gt;1,000 &amp; more", "alpha=0.5", 'fill="#14171C"']) expect(svg).toContain(part);
  for (const kind of ["SVG", "PNG", "CSV"]) expect(String(await app.download(kind))).not.toContain("127.0.0.1");
});

test("a pinned curve, two columns and an exported table lie over the figure, and live in its link", async ({ app, page }) => {
  await app.open("?steps=5");
  const table = await app.download("CSV");
  await app.button("Pin this curve").click();
  await app.type("alpha", "0.4");
  await app.drop({ "lab.txt": "dB\trate\n1\t0.02\n2\t0.01\n" });
  await expect(page.locator("#layers li")).toHaveCount(2);
  await app.drop({ "before.csv": table });
  await page.getByLabel("Name of before.csv").fill("<b>Last week, at 0.5");
  await page.keyboard.press("Enter");
  await settled(page);
  const before = await app.picture();
  await page.reload();
  await settled(page);
  expect((await app.picture()) === before).toBe(true);
  const svg = String(await app.download("SVG"));
  for (const name of ["pinned: paper, α = 0.5", "lab.txt", "&lt;b&gt;Last week, at 0.5"]) expect(svg).toContain(name);

  await app.button("Remove lab.txt").click();
  await settled(page);
  expect((await app.picture()) === before).toBe(false);
  await app.field("x").selectOption("alpha");
  await expect(page.locator("#layers span")).toHaveText(["", "for other axes"]);
  await app.drop({ "before.csv": table });
  await expect(page.getByRole("alert")).toContainText('it sweeps "loss"');
});

test("an overlay that a link cannot hold is drawn, with a warning", async ({ app, page }) => {
  await app.open("?steps=2");
  await app.drop({ "long.csv": Array.from({ length: 900 }, (_, row) => `${row / 151},${0.1 / (row + 7)}`).join("\n") });
  await expect(page.locator(".notice")).toContainText("a copied link leaves it out");
  await expect(page.locator("#layers")).toContainText("not in the link");
  expect(String(await app.download("SVG"))).toContain("long.csv");
  expect(app.query()).toEqual({ steps: "2" });
});

test("a remedy on a map gives the rate that it promised, and the focus stays in its panel", async ({ app, page }) => {
  await app.open("?proof=gaussian&loss=16&steps=2&map=noise&map_to=0.02&map_steps=2&noise=0.02");
  const remedy = page.locator("#remedies button", { hasText: "noise=" });
  const [, noise, rate] = (await remedy.textContent()).match(/noise=(\S+) (\S+)/);
  await remedy.press("Enter");
  await settled(page);
  await expect(page.locator("#readout")).toContainText(`noise = ${noise};`);
  expect(Number(await page.locator("#rate").textContent()).toPrecision(2)).toBe(Number(rate).toPrecision(2));
  await expect(page.locator("#budget")).toBeFocused();
});

test("a map is chosen from a menu, picked by row, exported, and gives the lists back", async ({ app, page }) => {
  await app.open("?proof=paper,ideal&n=1e11,1e12&steps=7");
  await app.field("map").selectOption("noise");
  await app.type("map_steps", "6");
  const rows = await app.rows();
  expect(rows).toHaveLength(42);
  expect(rows[7]).toMatchObject({ noise: "0.002", loss: "0", certified: "true" });
  await page.locator("#plot").press("ArrowUp");
  await expect(page.locator("#readout")).toContainText("noise = 0.002");
  await settled(page);
  expect(app.query()).toMatchObject({ proof: "paper", n: "1e11", noise: "0.002" });
  expect(String(await app.download("SVG"))).toContain("where key ends");
  await app.field("map").selectOption("");
  await settled(page);
  expect(app.query()).toEqual({ proof: "paper,ideal", n: "1e11,1e12", steps: "7", noise: "0.002" });
});

test("the table shows six digits, and holds them all", async ({ app, page }) => {
  await app.open("?steps=7");
  const cell = page.locator("#results tbody tr").nth(1).locator("td").nth(1);
  expect(await cell.innerText()).toMatch(/^0\.07\d{5}$/);
  expect(await cell.textContent()).toMatch(/^0\.07\d{12,}$/);
});

test.describe("at 1280 by 720", () => {
  test.use({ viewport: { width: 1280, height: 720 } });

  test("no button is cut off or covered, and no field clips its text", async ({ app, page }) => {
    await app.open("?proof=gaussian&x=km&steps=1000&to=1000&db_per_km=0.01");
    await app.field("y").selectOption("bits_per_second");
    await expect(page.locator(".notice")).toBeVisible();
    await settled(page);
    const isReached = (element) => {
      const { left, right, top, bottom } = element.getBoundingClientRect();
      return [left + 6, right - 6].every((x) => element.contains(document.elementFromPoint(x, (top + bottom) / 2)));
    };
    for (const target of await page.locator("#presets a, #certificates button, #take-away .row button").all()) {
      await expect(target).toBeInViewport({ ratio: 1 });
      expect(await target.evaluate(isReached)).toBe(true);
    }
    await page.getByLabel("Unit of noise u").selectOption("xi_det");
    const lacksWidth = (menu) => {
      const copy = menu.cloneNode();
      copy.append(menu.selectedOptions[0].cloneNode(true));
      copy.style.cssText = "position: absolute; width: auto; max-width: none";
      menu.after(copy);
      const lack = copy.offsetWidth - menu.offsetWidth;
      copy.remove();
      return lack > 1;
    };
    expect(await page.getByLabel("Unit of noise u").evaluate(lacksWidth)).toBe(false);
    await app.field("proof").selectOption("entropy");
    expect(await app.field("proof").evaluate(lacksWidth)).toBe(false);
    for (const key of ["steps", "to"]) {
      expect(await app.field(key).evaluate((field) => field.scrollWidth - field.clientWidth)).toBe(0);
    }
  });
});
