import { gzipSync } from "node:zlib";
import { expect, fixture, settled, test } from "./page.js";

const text = String(fixture("reference/data/qpsk-rounds.csv"));
const rounds = text.trim().split("\n").slice(1).map((line) => line.split(","));
const table = (header, columns) => [header, ...rounds.map((round) => columns.map((column) => round[column]))].join("\n");

async function counts(app) {
  await expect(app.page.locator("#key")).toBeVisible();
  await settled(app.page);
  return String(await app.download("Export counts")).replace(/^#.*\n/gm, "");
}

async function countsOfPlainFile(app) {
  await app.open("?steps=2&alpha=0.5");
  await app.drop({ "plain.csv": text });
  return counts(app);
}

test("unclear columns are shown with a menu over each, and read as they are picked", async ({ app, page }) => {
  const wanted = await countsOfPlainFile(app);
  await app.drop({ "odd.csv.gz": gzipSync(table("one,two,three,four", [3, 2, 0, 1])) });
  await expect(page.getByRole("alert")).toContainText(/"one", "two".*columns=bob_q~bob_p~alice_q~alice_p/);
  await expect(page.locator("#picker tbody tr").first()).toContainText(rounds[0][3]);
  await page.getByRole("combobox", { name: "Column 1" }).selectOption("bob_p");
  await page.getByRole("combobox", { name: "Column 2" }).selectOption("bob_q");
  await app.button("Read with these columns").click();
  expect(await counts(app)).toBe(wanted);
  await expect(page.locator("#picker")).toBeHidden();
  await expect(app.field("columns")).toHaveValue("bob_p~bob_q~alice_q~alice_p");
});

test("files with no telling names are given their roles in the list", async ({ app, page }) => {
  const wanted = await countsOfPlainFile(app);
  await app.drop({ "1.txt": table("", [0, 1]), "2.txt": table("", [2, 3]) });
  await settled(page, "error");
  await page.getByRole("combobox", { name: "What 1.txt holds" }).selectOption("Alice's values");
  await page.getByRole("combobox", { name: "What 2.txt holds" }).selectOption("Bob's values");
  expect(await counts(app)).toBe(wanted);
});

test("the raw example gives a key, and without alignment its faults", async ({ app, page }) => {
  await app.open("?steps=2");
  await app.button("Measured data").click();
  await app.button("Load a simulated raw run").click();
  await expect(page.locator("#key-verdict")).toHaveText(/^This run gives no proven key, because .* about 1\d\d,\d{3} bits\.$/);
  await expect(page.locator("#findings th")).toHaveText(["Frame", "Calibration", "Converter", "Checks", "Proof"]);
  await expect(page.locator("#findings")).toContainText(/delay of 137 rounds.*calibration gives shot_noise/);
  await app.field("proof").selectOption("paper");
  await expect(page.locator("#outlook")).toContainText(/proof=entropy \(not peer reviewed\) needs \d+ rounds/);
  await app.field("align").selectOption("none");
  await expect(page.locator("#key-reason")).toContainText(/delay of 137 rounds.*offset/);
});

test("the simulated QAM run ends in a real key, and is drawn in time", async ({ app, page }) => {
  await app.open("?steps=2");
  await app.button("Measured data").click();
  await app.button("Load a simulated QAM run").click();
  await expect(page.locator("#key-verdict")).toHaveText(/^This run gives \d{3},\d{3} bits of secret key against general attacks\.$/);
  await expect(page.locator("#findings [data-level=warning]")).toHaveCount(0);
  await expect(app.field("offset")).toHaveValue("61:-38");
  await expect(page.locator("#trace figure:visible")).toHaveCount(4);
  // A new beta is applied to the counts, which have lost the order of the rounds.
  const line = await page.locator("#trace-noise polyline").getAttribute("points");
  await app.type("beta", "0.96");
  await expect(page.locator("#trace-noise polyline")).toHaveAttribute("points", line);
  await app.type("delay", "130");
  await expect(page.locator("#key-reason")).toContainText("delay=137");
});

test("a drifting run is warned of, and its picture shows the drift", async ({ app, page }) => {
  const [header, ...rows] = String(fixture("reference/data/qpsk-rounds.csv")).trim().split("\n");
  const louder = rows.map((row, index) => row.split(",").map((cell, column) => cell * (column < 2 ? 1 : 1 + (0.4 * index) / rows.length)));
  await app.open("?steps=2&alpha=0.5");
  await app.drop({ "run.csv": [header, ...louder].join("\n") });
  await expect(page.locator("#findings tr").first()).toContainText("noise drifts during the run");
  await expect(page.locator("#trace-spectrum")).toBeHidden();
  const heights = (await page.locator("#trace-noise polyline").getAttribute("points")).split(" ").map((point) => point.split(",")[1]);
  expect(heights[0] - heights.at(-1)).toBeGreaterThan(400);
});

test("data dropped on a figure with two ranges is read with the first", async ({ app, page }) => {
  await app.open("?steps=2&alpha=0.5&range=7,6&proof=ideal,paper");
  await app.drop({ "run.csv": fixture("reference/data/qpsk-counts.csv") });
  await expect(page.locator("#analysed-with")).toContainText(/range\s=\s7,.*proof\s=\spaper/);
});

test("a list for the loss gives the points along x", async ({ app }) => {
  await app.open("?km=0,10,20,50");
  expect((await app.rows()).map((row) => row.km)).toEqual(["0", "10", "20", "50"]);
  await expect(app.field("steps")).toBeHidden();
});
