import AxeBuilder from "@axe-core/playwright";
import { expect, settled, test } from "./page.js";

async function expectAccessible(page) {
  const { violations } = await new AxeBuilder({ page }).analyze();
  const serious = violations.filter(({ impact }) => ["serious", "critical"].includes(impact));
  expect(serious.map(({ id, nodes }) => `${id}: ${nodes.map((node) => node.target)}`)).toEqual([]);
}

for (const colorScheme of ["light", "dark"]) {
  test(`axe-core finds nothing serious in the ${colorScheme} theme`, async ({ app, page }) => {
    await page.emulateMedia({ colorScheme });
    await app.open("?proof=tight,ideal&range=6,7&steps=4&loss=9&eps=1e-9&det_eff=0.9&points=1:0:1~-1:0:1");
    await expectAccessible(page);
    await page.getByText("Title, labels, limits and marks").click();
    await app.button("Embed").click();
    await expectAccessible(page);
    await page.keyboard.press("Escape");
    await app.button("Measured data").click();
    await app.button("Load a simulated example").click();
    await settled(page);
    await expectAccessible(page);
    await app.drop({ "certificate.json": await app.download("Save certificate") });
    await expect(page.locator("#verdict")).toBeVisible();
    await expectAccessible(page);
    await app.open("?view=design");
    await expectAccessible(page);
    await app.open("?alpha=9&typo=1", "error");
    await expectAccessible(page);
    await app.open("?embed=1&controls=alpha,proof");
    await expectAccessible(page);
  });
}

test("the chosen theme reaches the plot, and is remembered", async ({ app, page }) => {
  await app.open("?steps=2");
  const corner = () => page.locator("#plot").evaluate((plot) => plot.getContext("2d").getImageData(2, 2, 1, 1).data[0]);
  expect(await corner()).toBe(255);
  await page.locator("#theme").click();
  await expect.poll(corner).toBeLessThan(40);
  await app.open("?steps=2");
  expect(await corner()).toBeLessThan(40);
});

test("the keyboard alone reaches a slider and moves it", async ({ app, page }) => {
  await app.open("?steps=2");
  for (const key of ["Tab", "Enter"]) await page.keyboard.press(key);
  const slider = app.control("alpha").getByRole("slider");
  for (let presses = 0; presses < 6 && !(await slider.evaluate((own) => own === document.activeElement)); presses++) {
    await page.keyboard.press("Tab");
  }
  for (let presses = 0; presses < 3; presses++) await page.keyboard.press("ArrowLeft");
  expect((await app.rows())[0].alpha).toBe("0.44");
});

test.describe("on a phone", () => {
  test.use({ viewport: { width: 360, height: 740 }, hasTouch: true, isMobile: true });

  test("nothing overflows, a tap picks a point, and the plot stays in view of the controls", async ({ app, page }) => {
    await app.open();
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
    await expect(page.getByText("quantum key distribution").first()).toBeInViewport();
    await page.locator("#plot").tap({ position: { x: 200, y: 150 } });
    await expect(page.locator("#readout")).toContainText(/Loss = (2\.75|3|3\.25) dB/);
    await app.field("beta").scrollIntoViewIfNeeded();
    await expect(page.locator("#plot")).toBeInViewport({ ratio: 0.99 });
    await page.locator("#budget").evaluate((budget) => budget.scrollIntoView());
    await expect(page.locator("#plot")).not.toBeInViewport({ ratio: 0.01 });
  });

  test("the reason for no key stands under the plot, and moves no control", async ({ app, page }) => {
    await app.open("?n=1e10&steps=2&loss=1");
    const top = () => app.field("alpha").evaluate((field) => field.getBoundingClientRect().top + scrollY);
    const before = await top();
    await app.type("loss", "3.5");
    await expect(page.locator("#plot-reason")).toContainText("the block is too short");
    await expect(page.locator("#plot-reason")).toBeInViewport({ ratio: 1 });
    expect(await top()).toBe(before);
  });

  test("a design's answer stays in view of its form", async ({ app, page }) => {
    await app.open("?view=design");
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
    await app.field("seconds").scrollIntoViewIfNeeded();
    await expect(page.locator("#answer")).toBeInViewport({ ratio: 0.99 });
  });
});
