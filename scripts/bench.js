// The browser half of `cargo xtask bench`. docs/performance.md gives the method.
// `node scripts/bench.js PART…` runs only some of the parts at the end of this file. If CVRATE_BASELINE_SITE names the
// `dist` folder of another build, the slider and the curve of `entropy` are timed on both in turn. Long sweeps are timed
// in turn with the native command that CVRATE_COMMAND names.
import { execFileSync } from "node:child_process";
import { pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";
import { chromium } from "@playwright/test";
import { chromiumOptions, serve, siteFiles } from "./site.js";

const RUNS = 3;
const SWEEPS = 7;
// The slider has 60 steps below its default, and a move past its end would never finish.
const MOVES = 27;
const ENTROPY = "?proof=entropy&alpha=0.8&n=1e8";
const { CVRATE_BASELINE_SITE: baselineFolder, CVRATE_COMMAND: command = "target/release/cvrate" } = process.env;
const files = siteFiles();
const site = await serve(files);
const sites = baselineFolder ? [site, await serve(siteFiles(pathToFileURL(`${baselineFolder}/`)))] : [site];
const browser = await chromium.launch(chromiumOptions);

/** @param {number[]} times */
const middle = (times) => times.sort((a, b) => a - b)[Math.floor(times.length / 2)];

/**
 * Opens a link with nothing cached, and waits for its figure.
 * @param {string} link
 * @param {boolean} oneWorker
 * @returns {Promise<{ total: number, computing: number, megabytes: number }>} times in milliseconds
 */
async function open(link, oneWorker) {
  const page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
  await page.addInitScript((single) => {
    if (single) Object.defineProperty(navigator, "hardwareConcurrency", { value: 1 });
    new MutationObserver(() => {
      if (document.body.dataset.view !== "loading") performance.mark(String(document.body.dataset.state));
    }).observe(document, { subtree: true, attributeFilter: ["data-state", "data-view"] });
  }, oneWorker);
  // A new window keeps Chromium itself busy for a moment.
  await page.waitForTimeout(2500);
  await page.goto(link);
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

/** @param {string} query */
async function median(query) {
  const runs = [];
  for (let run = 0; run < RUNS; run++) runs.push(await open(site.url + query, false));
  return runs.sort((a, b) => a.total - b.total)[Math.floor(RUNS / 2)];
}

/**
 * Moves the default figure's noise slider to a place that it has not been.
 * @param {import("@playwright/test").Page} page
 * @returns {Promise<number>} the time in milliseconds from the move to the finished plot
 */
async function slide(page) {
  await page.bringToFront();
  await page.waitForTimeout(300);
  const time = await page.locator('#controls [data-key="noise"] input[type=range]').evaluate((element) => {
    const [slider, start] = [/** @type {HTMLInputElement} */ (element), performance.now()];
    const plot = /** @type {HTMLElement} */ (document.getElementById("plot"));
    slider.stepDown();
    slider.dispatchEvent(new Event("input", { bubbles: true }));
    return new Promise((resolve) => {
      const watch = () => plot.ariaBusy === "false" && requestAnimationFrame(() => resolve(performance.now() - start));
      new MutationObserver(watch).observe(plot, { attributeFilter: ["aria-busy"] });
    });
  });
  await page.waitForFunction(() => document.body.dataset.state === "done");
  return time;
}

/**
 * Times this page and its rival in turn, so that both meet the same load, and prints their medians.
 * @param {string} title
 * @param {number} count
 * @param {(() => Promise<number>)[]} tasks each gives milliseconds: this page's, and then any rival's
 * @param {string} [rival]
 */
async function compare(title, count, tasks, rival = "the baseline") {
  const times = tasks.map(() => /** @type {number[]} */ ([]));
  for (let run = 0; run < count; run++) {
    for (const [index, task] of tasks.entries()) times[index].push(await task());
  }
  const [own, other] = times.map(middle);
  const share = other ? `, or ${(own / other).toFixed(2)} times the ${other.toFixed(0)} ms of ${rival}` : "";
  console.log(`${title}: ${own.toFixed(0)} ms${share}.`);
}

async function figures() {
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
    ["`entropy`, QPSK, n = 1e8, 25 points", ENTROPY],
    ["`entropy`, 8-PSK, the same", `${ENTROPY}&modulation=8psk`],
  ]) {
    const { total, megabytes } = await median(query);
    console.log(`| ${name} | ${(total / 1e3).toFixed(2)} s | ${megabytes.toFixed(1)} MB |`);
  }
}

async function slider() {
  /** @type {import("@playwright/test").Page[]} */
  const pages = [];
  for (const { url } of sites) {
    const page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
    await page.goto(url);
    await page.waitForFunction(() => document.body.dataset.state === "done");
    pages.push(page);
  }
  await compare("From a slider's move to the finished default figure", MOVES, pages.map((page) => () => slide(page)));
  await Promise.all(pages.map((page) => page.close()));
}

async function entropy() {
  const tasks = sites.map(({ url }) => async () => (await open(url + ENTROPY, false)).total);
  await compare("The 25-point curve of `entropy`", SWEEPS, tasks);
}

/**
 * Times the native command on one thread, from its start to the end of its table.
 * @param {string} query
 * @returns {number} milliseconds
 */
function native(query) {
  const start = performance.now();
  // The idle threads of OpenBLAS would spin at the start.
  execFileSync(command, ["sweep", query, "--threads", "1"], { env: { OPENBLAS_NUM_THREADS: "1" }, stdio: "ignore" });
  return performance.now() - start;
}

async function sweep() {
  for (const [name, query, steps] of /** @type {const} */ ([
    ["`paper`", "?", 1000],
    ["`paper` at n = 1e11", "?n=1e11&", 1000],
    ["`entropy`", `${ENTROPY}&`, 100],
  ])) {
    const link = `${query}steps=${steps}`;
    const tasks = [async () => (await open(site.url + link, true)).computing, async () => native(link)];
    await compare(`One worker, ${steps} points of ${name}`, SWEEPS, tasks, "the native command");
  }
}

function download() {
  const needed = [...files].filter(([name]) => !["cvrate.html", "manual.html"].includes(name));
  const bytes = needed.reduce((sum, [, body]) => sum + gzipSync(body).length, 0);
  console.log(`The page is ${(bytes / 1e3).toFixed(0)} kB gzipped.`);
}

const parts = new Map([figures, slider, entropy, sweep, download].map((part) => [part.name, part]));
for (const name of process.argv.length > 2 ? process.argv.slice(2) : parts.keys()) {
  const part = parts.get(name);
  if (!part) throw new Error(`unknown part "${name}"; allowed: ${[...parts.keys()].join(", ")}`);
  await part();
}

await browser.close();
sites.forEach(({ close }) => close());
