import { expect, expectRate, fixture, reference, settled, test } from "./page.js";

const counts = fixture("reference/data/qpsk-counts.csv");

async function keyLength(page) {
  await expect(page.locator("#key")).toBeVisible();
  await settled(page);
  return Number((await page.locator("#key-length").textContent()).replaceAll(",", ""));
}

function npy(values) {
  const header = `{'descr': '<c16', 'fortran_order': False, 'shape': (${values.length},)}`.padEnd(117);
  return Buffer.concat([Buffer.from(`\x93NUMPY\x01\0\x76\0${header}\n`, "latin1"), Buffer.from(new Float64Array(values.flat()).buffer)]);
}

test("a dropped file gives its key length, and is sent nowhere", async ({ app, page }) => {
  await app.open("?alpha=0.5");
  const requests = [];
  page.on("request", (request) => requests.push(request.url()));
  await app.drop({ "run.csv": counts });
  const [paper, tight] = reference("measured.jsonl");
  expectRate((await keyLength(page)) / 1e11, paper.expect.raw_rate);
  await expect(page.locator("#key-verdict")).toContainText("thresholds beforehand");
  await expect(page.locator("#details")).toContainText(/Rounds n10¹¹.*\(≤.*\(≥.*Fitted transmittance η0\.794/);
  await expect(page.locator("#detector-caption")).toContainText("Bob's counts");

  await app.field("proof").selectOption("tight");
  expectRate((await keyLength(page)) / 1e11, tight.expect.raw_rate);
  await app.type("leak", "1", "error");
  await expect(page.getByRole("alert")).toContainText("no code discloses less");
  await expect(page.locator("#key")).toBeHidden();
  expect(requests.filter((url) => !url.startsWith("blob:"))).toEqual([]);
});

test("the simulated example loads with one click, and opens as a simulation", async ({ app, page }) => {
  await app.open("?modulation=64qam&bins=32&steps=2");
  await app.button("Measured data").click();
  await app.button("Load a simulated example").click();
  expect(await keyLength(page)).toBeGreaterThan(6e9);
  expect(JSON.parse(await app.download("Save certificate")).statistics.n).toBe(1e11);
  await app.button("Open as a simulation").click();
  expect((await app.rows()).at(-1).n).toBe("1e14");
  expect(Number(app.query().transmittance)).toBeCloseTo(0.794, 3);
});

test("the page asks for alpha before it shows a key length, unless the table has it", async ({ app, page }) => {
  await app.open();
  await app.drop({ "run.csv": counts });
  await expect(page.locator("#ask-alpha")).toBeVisible();
  await settled(page);
  await expect(page.locator("#key")).toBeHidden();
  await expect(page.locator("#rate")).toBeHidden();
  await app.button("Enter α").click();
  await expect(app.field("alpha")).toBeFocused();
  await app.type("alpha", "0.52");
  const length = await keyLength(page);
  await expect(page.locator("#sensitivity")).toContainText(/[1-9][\d,]+ bits if shot noise is 0.1% lower/);
  const exported = await app.download("Export counts");

  await app.open();
  await app.drop({ "exported.csv": exported });
  expect(await keyLength(page)).toBe(length);
  await expect(app.field("alpha")).toHaveValue("0.52");
  await app.type("alpha", "0.5", "error");
  await expect(page.getByRole("alert")).toContainText("counted with alpha=0.52");
});

test("a run keeps its settings while a simulation is open, and Back returns to it", async ({ app, page }) => {
  await app.open("?steps=2");
  await app.button("Measured data").click();
  await app.button("Load a simulated example").click();
  const modelled = await keyLength(page);
  await app.type("leak", "4.61");
  await app.type("shot_noise_error", "0.0001");
  const length = await keyLength(page);
  expect(length).toBeLessThan(modelled / 1.5);
  for (const back of [() => page.goBack(), () => app.button("Measured data").click()]) {
    await app.button("Open as a simulation").click();
    await expect(page.locator("#plot")).toBeVisible();
    await app.type("alpha", "0.4");
    await page.goBack();
    await back();
    expect(await keyLength(page)).toBe(length);
    await expect(page.locator("#analysed-with")).toContainText(/alpha\s=\s0.5.*leak\s=\s4.61.*shot_noise\s=\s1.*shot_noise_error\s=\s0.0001/);
  }
  await app.drop({ "mine.csv": counts });
  await expect(page.locator("#ask-alpha")).toBeVisible();
});

test("an estimate and a warning are shown beside the key, and survive in its certificate", async ({ app, page }) => {
  await app.open("?steps=2&alpha=0.5&proof=paper-infinite");
  await app.drop({ "run.csv": `${counts}# 0,8,8,5\n` });
  await keyLength(page);
  await expect(page.locator("#key")).toContainText(/no proven key, because this method is not a proof.*may be too much.*commented out/s);
  await app.drop({ "certificate.json": await app.download("Save certificate") });
  await expect(page.locator("#verdict")).toContainText(/may be too much.*reproduce this estimate.*commented out/s);
});

test("files of one run add up, a copy counts once, and a new drop is a new run", async ({ app, page }) => {
  await app.open("?steps=2&alpha=0.5");
  const [header, ...rows] = String(counts).trim().split("\n");
  const half = (parity) => [header, ...rows.filter((_, index) => index % 2 === parity)].join("\n");
  await app.drop({ "even.csv": half(0), "odd.csv": half(1) });
  const single = await keyLength(page);
  await expect(page.locator("#details")).toContainText("Rounds n10¹¹");
  const [chooser] = await Promise.all([page.waitForEvent("filechooser"), app.button("Add to this run…").click()]);
  await chooser.setFiles({ name: "copy.csv", mimeType: "text/csv", buffer: Buffer.from(half(0)) });
  await expect(page.locator("#findings")).toContainText("count once");
  expect(await keyLength(page)).toBe(single);
  await app.drop({ "c.csv": counts });
  await expect(page.locator("#file-list li")).toHaveText([/c\.csv/]);
  expect(await keyLength(page)).toBe(single);
});

test("rounds as CSV and as two arrays export the same counts", async ({ app, page }) => {
  const text = String(fixture("reference/data/qpsk-rounds.csv"));
  const rounds = text.trim().split("\n").slice(1).map((line) => line.split(",").map(Number));
  await app.open("?steps=2&alpha=0.5");
  await app.drop({ "rounds.csv": text });
  expect(await keyLength(page)).toBe(0);
  const exported = String(await app.download("Export counts"));

  await app.drop({ "alice.npy": npy(rounds.map((round) => round.slice(0, 2))) });
  await expect(page.getByRole("alert")).toContainText("come in pairs");
  await app.drop({ "bob.npy": npy(rounds.map((round) => round.slice(2))) });
  expect(await keyLength(page)).toBe(0);
  expect(String(await app.download("Export counts"))).toBe(exported);
});

test("reading a large file shows progress and can be cancelled", async ({ app, page }) => {
  await app.open("?steps=2&alpha=0.5");
  await page.evaluate(() => {
    const [block, dataTransfer] = [new Blob(["0,0.5,0.5\n".repeat(1e6)]), new DataTransfer()];
    dataTransfer.items.add(new File(["symbol,bob_q,bob_p\n", ...Array(300).fill(block)], "large.csv"));
    document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
  });
  await expect(page.locator("#progress")).toContainText(/[1-9]\d*% read/);
  await app.button("Cancel").click();
  await settled(page);
  await app.drop({ "run.csv": counts });
  expect(await keyLength(page)).toBeGreaterThan(0);
});

test("remarks stand one to a line with their level, warnings first, and each once", async ({ app, page }) => {
  await app.open("?steps=2&alpha=0.5&proof=paper-infinite");
  await expect(page.locator("#remarks li")).toHaveText([/^note: proof=paper-infinite .* not a bound\.$/]);

  await app.drop({ "<i>run.csv": `${counts}# 0,8,8,5\n` });
  await keyLength(page);
  const listed = (scope) =>
    page.locator(`${scope} .remarks li`).evaluateAll((items) => items.map(({ dataset }) => `${dataset.level} ${dataset.code}`));
  const expected = [
    "warning commented_rows",
    "assumption thresholds_assumed",
    "assumption modelled_leak",
    "note only_estimate",
  ];
  expect(await listed("main")).toEqual(expected);
  await expect(page.locator("#findings tr")).toHaveText([/^Fileswarning: "<i>run\.csv" has/, /^Proofassumption: /]);

  await app.drop({ "certificate.json": await app.download("Save certificate") });
  await expect(page.locator("#verdict")).toContainText("Certificate verified");
  expect(await listed("#verdict")).toEqual(expected);
});
