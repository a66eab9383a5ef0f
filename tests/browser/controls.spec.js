import { expect, settled, test } from "./page.js";

test("a drag redraws the figure as it goes, and is one step of Back", async ({ app, page }) => {
  await app.open("?steps=9");
  const [before, steps] = [await app.picture(), await page.evaluate(() => history.length)];
  const box = await app.control("alpha").getByRole("slider").boundingBox();
  await page.mouse.move(box.x + box.width / 2, box.y + box.height / 2);
  await page.mouse.down();
  await page.mouse.move(box.x + 0.4 * box.width, box.y + box.height / 2, { steps: 8 });
  await expect.poll(() => app.picture()).not.toBe(before);
  await page.mouse.up();
  const alpha = await app.field("alpha").inputValue();
  expect(Number(alpha)).toBeLessThan(0.4);
  expect((await app.rows())[0].alpha).toBe(alpha);
  expect(app.query().alpha).toBe(alpha);
  expect(await page.evaluate(() => history.length)).toBe(steps + 1);
});

test("every slider reaches both of its ends with a value that is allowed", async ({ app, page }) => {
  await app.open("?proof=ideal&steps=2&modulation=16qam&x=clock");
  for (const fold of await page.locator("details:not([open]) summary:visible").elementHandles()) await fold.click();
  for (const slider of await page.locator(".control:not([data-control=dim]) [type=range]:visible").all()) {
    for (const key of ["End", "Home"]) {
      await slider.press(key);
      expect(await app.rows()).toHaveLength(2);
    }
  }
  expect(app.query()).toMatchObject({ bins: "2", n: "1e5", eps: "1e-40", range: "2" });
});

test("a unit switch keeps the value, and turns the sweep with it", async ({ app }) => {
  await app.open("?steps=3&loss=2");
  const rates = async () => (await app.rows()).map((row) => Number(row.raw_rate).toFixed(6));
  const before = await rates();
  await app.control("loss").locator(".unit").selectOption("km");
  await app.control("alpha").locator(".unit").selectOption("va");
  await app.control("noise").locator(".unit").selectOption("xi_out");
  expect(await rates()).toEqual(before);
  expect(app.query()).toEqual({ steps: "3", x: "km", from: "0", to: "30", km: "10", va: "0.5", xi_out: "0.002" });
});

test("comparison curves are added and removed", async ({ app, page }) => {
  await app.open("?steps=2");
  await app.button("Add a curve with another Range R").click();
  await app.button("Add a curve with another Proof").click();
  await page.getByRole("combobox", { name: "Proof 2" }).selectOption("tight");
  expect(await app.rows()).toHaveLength(8);
  await app.button("Remove Range R 1: 7").click();
  expect(await app.rows()).toHaveLength(4);
  expect(app.query()).toEqual({ steps: "2", range: "8.3", proof: "paper,tight" });
  await expect(page.locator("#plot")).toHaveAttribute("aria-label", /not peer reviewed/);
});

test("any key is swept, any field is drawn, and an optimum can be plotted", async ({ app }) => {
  await app.open("?steps=3&n=1e11,1e12");
  await app.field("x").selectOption("n");
  await app.control("alpha").getByRole("button", { name: "opt" }).click();
  await app.field("y").selectOption("alpha");
  await app.type("from", "10,000,000,000");
  const rows = await app.rows();
  expect(rows.map((row) => row.n)).toEqual(["1e10", "1e12", "1e14"]);
  expect(new Set(rows.map((row) => row.alpha)).size).toBe(3);

  await app.field("x").selectOption("loss");
  await expect(app.field("n")).toHaveValue("1e11, 1e12");
});

test("a value that another setting makes meaningless comes back with it", async ({ app }) => {
  await app.open("?modulation=16qam&shaping=0.05&steps=2");
  await app.field("modulation").selectOption("qpsk");
  expect((await app.rows())[0].shaping).toBe("");
  await app.field("modulation").selectOption("64qam");
  expect((await app.rows())[0].shaping).toBe("0.05");
});

test("advanced settings are folded until they are used, and a key without effect says so", async ({ app }) => {
  await app.open("?steps=2&eps=1e-6");
  await expect(app.field("det_eff")).toBeHidden();
  await expect(app.control("eps")).toContainText("No effect: n is inf");
});

test("a bad value stays in its field with the cause, and the rest is kept", async ({ app }) => {
  await app.open("?steps=2&alpha=0.4");
  await app.type("range", "6,7", "error");
  await expect(app.control("range").getByRole("alert")).toHaveText('range: "6,7" is ambiguous; write "6.7" or "6, 7"');
  await app.type("bins", "32", "error");
  await expect(app.field("range")).toHaveValue("6,7");
  await app.type("range", "6, 7");
  expect(app.query()).toEqual({ steps: "2", alpha: "0.4", bins: "32", range: "6,7" });
});

test("a bad link shows each fault where it can be mended", async ({ app, page }) => {
  await app.open("?det_eff=7&nosie=0.1&steps=1&alpha=0.4", "error");
  await expect(app.control("det_eff").getByRole("alert")).toContainText("up to 1");
  await expect(page.locator("#axes").getByRole("alert")).toContainText("2 to 1000");
  await expect(page.locator("#problems").getByRole("alert")).toContainText("did you mean noise?");
  await expect(page.locator("#results td")).toHaveCount(0);
  await app.button("Remove this key").click();
  await app.type("det_eff", "0.9", "error");
  await app.type("steps", "2");
  expect(app.query()).toEqual({ det_eff: "0.9", steps: "2", alpha: "0.4" });
});

test("a sweep that bad values interrupted is finished once they are mended", async ({ app, page }) => {
  await page.goto(`${app.url}?steps=200`);
  await app.type("alpha", "9", "error");
  await app.type("alpha", "8", "error");
  await app.type("alpha", "0.5");
  expect((await app.rows()).filter((row) => row.certified === "true")).toHaveLength(200);
});

test("no choice on a menu ends in an error, or in an axis without values", async ({ app, page }) => {
  const choose = async (start, key, only) => {
    await app.open(start);
    const menu = app.field(key);
    for (const fold of await page.locator("#controls fieldset > details:not([open]) > summary:visible").elementHandles()) await fold.click();
    for (const value of only ?? (await app.offered(key))) {
      await menu.selectOption(value);
      await settled(page);
      await expect(menu).toHaveValue(value);
      await expect(page.locator("#readout")).not.toContainText("no value");
    }
  };
  await choose("?steps=2", "y");
  await choose("?steps=2&proof=general&n=1e10", "y");
  await choose("?steps=2", "x");
  await choose("?steps=2&proof=ideal,plob", "map", ["alpha", ""]);
  await choose("?steps=2&proof=lin", "x", ["dim"]);
  await choose("?steps=2&modulation=64qam", "bound");
  await choose("?steps=2", "detector");
  await expect(app.control("detector")).toContainText("trusted is not covered by proof=paper");
});

test("the methods stand in two groups, and arrowing through them rewrites no setting", async ({ app, page }) => {
  const link = { modulation: "64qam", shaping: "0.07", va: "5", detector: "trusted", det_eff: "0.6", from: "1", steps: "2" };
  await app.open(`?${new URLSearchParams({ proof: "tight", ...link })}`);
  const groups = await app.field("proof").locator("optgroup").evaluateAll((all) => all.map(({ label }) => label));
  expect(groups).toEqual(["Proofs for a real detector", "Reference curves"]);
  const offered = await app.offered("proof");
  expect(offered.filter((word) => ["paper", "entropy", "lin", "general"].includes(word))).toEqual(["general"]);
  await page.getByText("Compare the methods").click();
  await expect(page.locator(".methods [data-proof=entropy]")).toContainText(/general attacks.*does not apply.*16 points/);
  for (const word of offered.slice(1)) {
    await app.field("proof").press("ArrowDown");
    await settled(page);
    expect(app.query()).toMatchObject({ proof: word, modulation: "64qam", va: "5", detector: "trusted" });
  }
  await app.field("proof").selectOption("general");
  await settled(page);
  expect(app.query()).toEqual({ proof: "general", ...link });
});

test("a notice goes when its subject changes", async ({ app, page }) => {
  await app.open("?steps=2");
  await app.field("y").selectOption("bits_per_second");
  await expect(page.locator(".notice")).toContainText("the clock is now 1 GHz");
  await app.type("clock", "100 MBd");
  await expect(page.locator(".notice")).toHaveCount(0);
});

test("the y axis holds still until a drag ends", async ({ app, page }) => {
  await app.open("?proof=gaussian&steps=5");
  const labels = () => page.locator("#plot").evaluate((plot) => plot.getContext("2d").getImageData(0, 60, 60, 300).data.join());
  const [before, box] = [await labels(), await app.control("alpha").getByRole("slider").boundingBox()];
  await page.mouse.move(box.x + box.width / 2, box.y + box.height / 2);
  await page.mouse.down();
  await page.mouse.move(box.x + 0.9 * box.width, box.y + box.height / 2, { steps: 4 });
  await settled(page);
  expect((await labels()) === before).toBe(true);
  await page.mouse.up();
  await expect.poll(async () => (await labels()) === before).toBe(false);
});

test("a long drag stays under 100 writes of the address in 30 seconds", async ({ app, page }) => {
  await page.clock.install();
  await app.open("?proof=plob&from=1&steps=2");
  await page.evaluate(() => {
    window.writes = [];
    for (const name of ["pushState", "replaceState"]) {
      const real = history[name].bind(history);
      history[name] = (...rest) => (window.writes.push(performance.now()), real(...rest));
    }
  });
  for (let move = 0; move < 300; move++) {
    await app.control("beta").getByRole("slider").fill(String((800 + (move % 190)) / 1000));
    await page.clock.fastForward(100);
  }
  const writes = await page.evaluate(() => window.writes);
  const most = Math.max(...writes.map((start) => writes.filter((time) => time >= start && time < start + 30_000).length));
  expect(most).toBeGreaterThan(30);
  expect(most).toBeLessThan(100);
});

test("a refused write of the address is tried again", async ({ app, page }) => {
  await app.open("?steps=2");
  await page.evaluate(() => {
    history.pushState = () => {
      throw new DOMException("too many", "SecurityError");
    };
  });
  await app.type("alpha", "0.4");
  expect(app.query()).toEqual({ steps: "2" });
  await page.evaluate(() => delete history.pushState);
  await expect.poll(() => app.query().alpha).toBe("0.4");
});

test("a block can be given in seconds, a converter in bits, and a clock in a laboratory's units", async ({ app, page }) => {
  await app.open("?steps=2&n=1e11");
  const [before] = await app.rows();
  await page.getByLabel("Unit of block size n").selectOption("seconds");
  await page.getByLabel("Unit of bins d").selectOption("bits");
  await expect(app.field("seconds")).toHaveValue("100");
  await expect(app.field("bits")).toHaveValue("4");
  expect((await app.rows())[0].rate).toBe(before.rate);
  await app.type("clock", "500 MBd");
  await expect.poll(() => app.query().clock).toBe("5e8");
  await expect(page.locator("#details")).toContainText(/Time of a block\s*100 s/);
  expect(Number((await app.rows())[0].rate)).toBeLessThan(Number(before.rate));
});
