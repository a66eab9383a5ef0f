import { expect, reference, settled, test } from "./page.js";

const LINK = "proof=entropy&alpha=0.8&km=10&xi_in=0.01&beta=0.95";

test("its reference values come out the same in the browser", async ({ app }) => {
  for (const { query, expect: wanted, within } of reference("entropy.jsonl").filter((_, index) => index % 7 === 1)) {
    const beta = new URLSearchParams(query).get("beta") ?? 0.97;
    await app.open(`?${query}&x=beta&from=${beta}&to=0.5&steps=2`);
    const miss = (await app.rows())[0].raw_rate - wanted.raw_rate;
    expect(miss).toBeGreaterThan(-within[0]);
    expect(miss).toBeLessThan(within[1]);
  }
});

test("it is marked as not peer reviewed, and shows its own controls and its deviation", async ({ app, page }) => {
  await app.open("?n=1e8&steps=2");
  await expect(app.control("renyi")).toBeHidden();
  await app.field("proof").selectOption({ label: "entropy (not peer reviewed)" });
  await settled(page);
  await expect(app.control("renyi")).toBeVisible();
  await expect(page.locator("#deviation")).toHaveText(/±\s0\.00/);
  await expect(page.locator("#remarks")).toContainText("not peer reviewed");
  await expect(page.locator("#plot")).toHaveAttribute("aria-label", /not peer reviewed/);
});

test("its certificate verifies, and is the plan of a run", async ({ app, page }) => {
  await app.open("?proof=entropy&alpha=0.5&n=1e11&steps=2&loss=1");
  const plan = await app.download("Save certificate");
  await app.drop({ "plan.json": plan });
  await expect(page.locator("#verdict")).toContainText(/fair odds prove this mean rate.*general attacks/s);

  await app.button("Measured data").click();
  await app.button("Load a simulated example").click();
  const [chooser] = await Promise.all([page.waitForEvent("filechooser"), app.button("Choose a plan…").click()]);
  await chooser.setFiles({ name: "plan.json", mimeType: "application/json", buffer: plan });
  await expect(page.locator("#file-list")).toContainText("the plan");
  await expect(page.locator("#key")).toContainText(/no proven key.*about 1\d,\d{3},\d{3},\d{3} bits/);
});

test("a slow curve shows progress, and gives way to a slider", async ({ app, page }) => {
  await page.goto(`${app.url}?${LINK}&modulation=16qam&n=1e8&x=km&steps=40`);
  await expect(page.locator("#progress")).toContainText("of 40 points");
  await app.control("alpha").getByRole("slider").press("ArrowRight");
  await expect(app.field("alpha")).not.toHaveValue("0.8", { timeout: 5000 });
  await app.button("Cancel").click();
  expect((await app.rows()).some((row) => row.error.includes("stopped"))).toBe(true);
  await expect(page.locator("#readout")).toContainText(": cancelled");
  await expect(page.locator("#stage")).not.toContainText("failed");
  expect(String(await app.download("SVG"))).not.toMatch(/>\s*failed/);
});

test("the last number leaves the readout while a slow point is computed, and the time left is shown", async ({ app, page }) => {
  await app.open(`?${LINK.replace("entropy", "general")}&modulation=16qam&n=1e8&x=km&steps=31`);
  await app.field("proof").selectOption("entropy");
  await expect(page.locator("#readout")).toHaveText(/^entropy.*computing…$/);
  await expect(page.locator("#readout")).toHaveText(/^entropy.*10 km: 0\.\d+ bit/, { timeout: 200_000 });
  await expect(page.locator("#progress")).toHaveText(/^[1-4] of 31 points, about \d+ (s|min) left/);
});
