import { expect, fixture, reference, settled, test } from "./page.js";

test("its reference values come out the same in the browser", async ({ app }) => {
  for (const { query, expect: wanted, within } of reference("general.jsonl").filter((_, index) => index % 7 === 1)) {
    const beta = new URLSearchParams(query).get("beta") ?? 0.97;
    await app.open(`?${query}&x=beta&from=${beta}&to=0.5&steps=2`);
    const miss = (await app.rows())[0].raw_rate - wanted.raw_rate;
    expect(miss).toBeGreaterThan(-within[0]);
    expect(miss).toBeLessThan(within[1]);
  }
});

test("it is marked as not peer reviewed, and explained in its own words", async ({ app, page }) => {
  await app.open("?n=1e8&steps=2");
  await app.field("proof").selectOption({ label: "general (not peer reviewed)" });
  await settled(page);
  await expect(app.control("renyi")).toBeVisible();
  await expect(app.control("test")).toBeHidden();
  await expect(page.locator("#deviation")).toHaveText(/±\s0\.00/);
  await expect(page.locator("#remarks")).toContainText("not peer reviewed");
  await expect(page.locator("#plot")).toHaveAttribute("aria-label", /not peer reviewed/);
  await expect(page.locator("#walk [data-proofs]:not([hidden])")).toHaveText([/bet on every round/]);
  await expect(page.locator("#bibtex")).toContainText(/not peer reviewed: general.*Dupuis/s);
});

test("it is named as the proof for a constellation that is too large for the entropy proof", async ({ app }) => {
  await app.open("?proof=entropy&steps=2");
  expect(await app.offered("modulation")).toEqual(expect.arrayContaining(["qpsk", "8psk", "16qam"]));
  await expect(app.field("modulation").locator("[value='64qam']")).toBeDisabled();
  await expect(app.control("modulation")).toContainText("use proof=general");
});

test("a run gives a key with no plan, and more with a certificate from before it", async ({ app, page }) => {
  const length = async () => Number((await page.locator("#key").textContent()).match(/[\d,]{5,}/)[0].replaceAll(",", ""));
  const frozen = (name) => JSON.parse(fixture(`frozen/certificate-3-${name}.json`));
  await app.open("?proof=general&alpha=0.5&n=1e11&steps=2&loss=1");
  const plan = await app.download("Save certificate");
  await app.drop({ "plan.json": plan });
  await expect(page.locator("#verdict")).toContainText(/fair odds prove this mean rate.*general attacks/s);

  await app.button("Measured data").click();
  await app.button("Load a simulated example").click();
  await settled(page);
  await app.field("proof").selectOption("general");
  await expect(page.locator("#key")).toContainText(/^\s*This run gives 7,/);
  const listed = await length();
  await app.drop({ "run.json": await app.download("Save certificate") });
  await expect(page.locator("#verdict")).toContainText("for the sums over the rounds");
  await app.button("Close").click();

  await app.field("proof").selectOption("paper");
  const [chooser] = await Promise.all([page.waitForEvent("filechooser"), app.button("Choose a plan…").click()]);
  await chooser.setFiles({ name: "plan.json", mimeType: "application/json", buffer: plan });
  await expect(app.field("proof")).toHaveValue("general");
  await expect.poll(length).toBeGreaterThan(listed);
  expect((await length()) / 1e11).toBeCloseTo(frozen("planned-run").rate, 6);
});
