// The browser half of `cargo xtask bench`. docs/performance.md gives the method.
import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { chromium } from "@playwright/test";
import { chromiumOptions, serve, siteFiles } from "./site.js";

const RUNS = 3;
const MOVES = 9;
const files = siteFiles();
const site = await serve(files);
const browser = await chromium.launch(chromiumOptions);

/**
 * Opens a link with nothing cached, and waits for its figure.
 * @param {string} query
 * @param {boolean} oneWorker
 * @returns {Promise<{ total: number, computing: number, megabytes: number }>} times in milliseconds
 */
async function open(query, oneWorker) {
  const page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
  await page.addInitScript((single) => {
    if (single) Object.defineProperty(navigator, "hardwareConcurrency", { value: 1 });
    new MutationObserver(() => {
      if (document.body.dataset.view !== "loading") performance.mark(String(document.body.dataset.state));
    }).observe(document, { subtree: true, attributeFilter: ["data-state", "data-view"] });
  }, oneWorker);
  // A new window keeps Chromium itself busy for a moment.
  await page.waitForTimeout(2500);
  await page.goto(site.url + query);
  await page.waitForFunction(() => document.body.dataset.state === "done", null, { polling: 200, timeout: 300_000 });
  const [started, total] = await page.evaluate(() =>
    ["computing", "done"].map((state) => performance.getEntriesByName(state)[0].startTime),
  );
  // A module's memory never shrinks, so its size is its peak.
  const sizes = page.workers().map((worker) => worker.evaluate("wasm_bindgen.initSync().memory.buffer.byteLength"));
  const megabytes = Math.max(...(await Promise.all(sizes)).map(Number)) / 1e6;
  await page.close();
  return { total, computing: total - started, megabytes };
}

/**
 * @param {string} query
 * @param {boolean} [oneWorker]
 */
async function median(query, oneWorker = false) {
  const runs = [];
  for (let run = 0; run < RUNS; run++) runs.push(await open(query, oneWorker));
  return runs.sort((a, b) => a.total - b.total)[Math.floor(RUNS / 2)];
}

/**
 * Moves the default figure's noise slider to places that it has not been.
 * @returns {Promise<number>} the median time in milliseconds from a move to the finished plot
 */
async function slide() {
  const page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
  await page.goto(site.url);
  const times = [];
  for (let move = 0; move < MOVES; move++) {
    await page.waitForFunction(() => document.body.dataset.state === "done");
    await page.waitForTimeout(300);
    const time = await page.locator('#controls [data-key="noise"] input[type=range]').evaluate((element) => {
      const [slider, start] = [/** @type {HTMLInputElement} */ (element), performance.now()];
      const plot = /** @type {HTMLElement} */ (document.getElementById("plot"));
      slider.stepDown(3);
      slider.dispatchEvent(new Event("input", { bubbles: true }));
      return new Promise((resolve) => {
        const watch = () => plot.ariaBusy === "false" && requestAnimationFrame(() => resolve(performance.now() - start));
        new MutationObserver(watch).observe(plot, { attributeFilter: ["aria-busy"] });
      });
    });
    times.push(time);
  }
  await page.close();
  return times.sort((a, b) => a - b)[Math.floor(MOVES / 2)];
}

console.log(`\n| Chromium ${browser.version()} | open to finished | largest worker |\n| --- | --- | --- |`);
for (const [name, query] of [
  ["Figure 2, the default", ""],
  ["Figure 1, top", "?proof=paper-infinite,ideal&range=6,7"],
  ["Figure 1, bottom", "?proof=paper,ideal&range=6,7"],
  ["Figure 3", "?proof=paper-infinite&loss=10&x=dim&from=50&to=100&steps=26&y=gamma_b"],
  ["256-QAM, 256 bins, 25 points", "?modulation=256qam&bins=256"],
  ["QPSK, `alpha=opt`, 25 points", "?alpha=opt"],
  [
    "`general`, 256-QAM, `alpha` and `shaping` both `opt`, 25 points",
    "?proof=general&modulation=256qam&shaping=opt&alpha=opt&xi_in=0.01&beta=0.95&range=10&bins=256&n=1e9&x=km&from=0&to=100",
  ],
  ["`entropy`, QPSK, n = 1e8, 25 points", "?proof=entropy&alpha=0.8&n=1e8"],
  ["`entropy`, 8-PSK, the same", "?proof=entropy&alpha=0.8&n=1e8&modulation=8psk"],
]) {
  const { total, megabytes } = await median(query);
  console.log(`| ${name} | ${(total / 1e3).toFixed(2)} s | ${megabytes.toFixed(1)} MB |`);
}

console.log(`From a slider's move to the finished default figure: ${(await slide()).toFixed(0)} ms.`);

const native = Number(readFileSync(String(process.env.CVRATE_NATIVE_TIME_FILE), "utf8"));
const point = (await median("?steps=1000", true)).computing / 1000;
const coldPoint = (await median("?steps=100", true)).computing / 100;
for (const [steps, time] of [[100, coldPoint], [1000, point]]) {
  console.log(`One worker, ${steps} points: ${time.toFixed(2)} ms a point, ${(time / native).toFixed(1)} times native.`);
}

const gzipped = [...files].map(([name, body]) => ({ name, kilobytes: gzipSync(body).length / 1e3 }));
const download = gzipped.filter(({ name }) => !["cvrate.html", "manual.html"].includes(name));
console.log(`The page is ${download.reduce((sum, file) => sum + file.kilobytes, 0).toFixed(0)} kB gzipped.`);

await browser.close();
site.close();
