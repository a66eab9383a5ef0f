import { expect, settled, test } from "./page.js";

const SENTENCE = /^[\d.]+ [kM]bit\/s against general attacks, in blocks of [\d.]+ (s|min); key from [\d.]+ [mµ]?s\.$/;

test.use({ viewport: { width: 1280, height: 720 } });

test("an engineer's question is answered in one screen, and opens as a figure", async ({ app, page }) => {
  await app.open("?steps=2");
  await app.button("Design a link").click();
  await settled(page);
  await expect(page.locator("#design-presets [aria-current=true]")).toHaveText("64-QAM across a city");
  await expect(page.locator("#answer")).toHaveText(/^7\.7 Mbit\/s against general attacks, in blocks of 100 s; key from/);
  await expect(page.locator("#offers tbody tr")).toHaveText([
    /^general7\.7 Mbit\/s.*general.*not peer reviewed/,
    /^entropyIt does not take this constellation/,
    /^tight.*Mbit\/s.*collective.*not peer reviewed/,
    /^paperIt does not cover a trusted detector/,
  ]);
  await expect(app.field("range")).toHaveAttribute("placeholder", /^best: \d/);
  for (const id of ["#answer", "#offers", "#plot", "#design-form"]) await expect(page.locator(id)).toBeInViewport({ ratio: 1 });

  await app.type("clock", "1.25GHz");
  await expect(app.field("clock")).toHaveValue("1.25 GBd");
  const [answer, readout] = await Promise.all(["#answer", "#readout"].map((id) => page.locator(id).textContent()));
  expect(answer).toMatch(/^9\d Mbit\/s/);
  await page.reload();
  await expect(page.locator("#answer")).toHaveText(answer);

  await settled(page);
  await page.getByRole("link", { name: "Open as a figure" }).click();
  await settled(page);
  await expect(page.locator("#readout")).toHaveText(readout);
  await expect(app.field("proof")).toHaveValue("general");
  await page.goBack();
  await expect(page.locator("#answer")).toHaveText(answer);
});

test("each example has key", async ({ app, page }) => {
  await app.open("?view=design");
  for (const preset of await page.locator("#design-presets a").all()) {
    await preset.click();
    await settled(page);
    await expect(preset).toHaveAttribute("aria-current", "true");
    await expect(page.locator("#answer")).toHaveText(SENTENCE);
  }
  await expect(page.locator("#answer-basis")).toContainText("proof=entropy, which is our own, not peer reviewed");
});

test("a range that costs the key is named, and bad or missing input stays in its field", async ({ app, page }) => {
  await app.open("?view=design");
  await app.type("range", "3");
  await expect(page.locator("#answer-basis")).toContainText(/range.*With range=\d+/);
  await app.type("det_eff", "60%", "error");
  await app.type("km", "", "error");
  await expect(app.field("det_eff")).toHaveValue("60%");
  await expect(page.locator("#design-form").getByRole("alert")).toHaveText([/^km: .*give a value/, /^det_eff: "60%"/]);
  await expect(page.locator("#answer")).not.toContainText("bit/s");
});
