// What every browser test starts from: the served site, and the ways a user handles it.
import { readFileSync } from "node:fs";
import { test as base, expect } from "@playwright/test";
import { serve, siteFiles } from "../../scripts/site.js";

export { expect };

export const fixture = (path) => readFileSync(new URL(`../${path}`, import.meta.url));

export function reference(file) {
  return String(fixture(`reference/${file}`)).trim().split("\n").map((line) => JSON.parse(line));
}

/** Runs in the page: the table as one object a row. */
export function readTable() {
  const [headers = [], ...rows] = [...document.querySelectorAll("table#results tr")].map((row) =>
    [...row.cells].map((cell) => cell.textContent),
  );
  return rows.map((row) => Object.fromEntries(headers.map((header, column) => [header, row[column]])));
}

export function expectRate(got, wanted) {
  expect(Number(got) - wanted).toBeGreaterThanOrEqual(-2e-6);
  expect(Number(got) - wanted).toBeLessThanOrEqual(3e-7);
}

export const settled = (frame, state = "done") => expect(frame.locator("body")).toHaveAttribute("data-state", state);

class Calculator {
  constructor(page, url) {
    Object.assign(this, { page, url });
  }

  async open(query = "", state = "done") {
    await this.page.goto(this.url + query);
    await settled(this.page, state);
  }

  field(key) {
    return this.page.locator(`[name=${key}]`);
  }

  control(key) {
    return this.page.locator(`[data-control=${key}]`);
  }

  button(name) {
    return this.page.getByRole("button", { name, exact: true });
  }

  async type(key, text, state = "done") {
    await this.field(key).fill(text);
    await this.field(key).press("Enter");
    await settled(this.page, state);
  }

  /** The values on a menu that can be chosen. */
  async offered(key) {
    await settled(this.page);
    return this.field(key).locator("option:enabled").evaluateAll((options) => options.map(({ value }) => value));
  }

  async rows() {
    await settled(this.page);
    return this.page.evaluate(readTable);
  }

  query() {
    return Object.fromEntries(new URL(this.page.url()).searchParams);
  }

  picture(id = "plot") {
    return this.page.locator(`#${id}`).evaluate((canvas) => canvas.toDataURL());
  }

  async download(name) {
    const [download] = await Promise.all([this.page.waitForEvent("download"), this.button(name).click()]);
    return readFileSync(await download.path());
  }

  /** `files` maps names to contents. */
  async drop(files) {
    const entries = Object.entries(files).map(([name, content]) => [name, [...Buffer.from(content)]]);
    const dataTransfer = await this.page.evaluateHandle((all) => {
      const transfer = new DataTransfer();
      for (const [name, bytes] of all) transfer.items.add(new File([Uint8Array.from(bytes)], name));
      return transfer;
    }, entries);
    await this.page.dispatchEvent("main", "drop", { dataTransfer });
  }
}

export const test = base.extend({
  site: [
    // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
    async ({}, use) => {
      const site = await serve(siteFiles());
      await use(site);
      site.close();
    },
    { scope: "worker" },
  ],

  // Every test also shows that the page throws nothing, and asks no other site for anything.
  app: async ({ page, site }, use) => {
    const faults = [];
    page.on("pageerror", (error) => faults.push(error.message));
    page.on("request", (request) => {
      if (!/^(blob:|data:|file:|http:\/\/127\.0\.0\.1:)/.test(request.url())) faults.push(request.url());
    });
    await use(new Calculator(page, site.url));
    expect(faults.filter((fault) => !fault.includes("staged by the test"))).toEqual([]);
  },
});
