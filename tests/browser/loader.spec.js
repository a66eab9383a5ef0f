// The loader with unusual browsers and servers.
import { gunzipSync } from "node:zlib";
import { serve, siteFiles } from "../../scripts/site.js";
import { expect, settled, test } from "./page.js";

/** Runs in the page. Counts the modules that are held back, and throws for each if `throws` is set. */
function withholdModules(throws) {
  const post = Worker.prototype.postMessage;
  window.withheld = 0;
  Worker.prototype.postMessage = function (message) {
    if (!(message instanceof WebAssembly.Module)) return post.call(this, message);
    window.withheld++;
    if (throws) throw new DOMException("staged by the test", "DataCloneError");
  };
}

for (const [manner, throws] of [["refuses to post", true], ["loses", false]]) {
  test(`a browser that ${manner} a compiled module gives the same figure`, async ({ app, page }) => {
    await app.open("?steps=5");
    const wanted = await app.rows();
    await page.addInitScript(withholdModules, throws);
    for (const name of ["index.html", "cvrate.html"]) {
      await app.open(`${name}?steps=5`);
      expect(await app.rows()).toEqual(wanted);
      expect(await page.evaluate(() => window.withheld)).toBeGreaterThan(0);
      await expect(page.locator("#notices")).toBeEmpty();
    }
  });
}

test("a module that arrives already unpacked runs too", async ({ page }) => {
  const files = siteFiles();
  const name = [...files.keys()].find((own) => own.endsWith(".wasm.gz"));
  const site = await serve(files.set(name, gunzipSync(files.get(name))));
  page.on("close", site.close);
  await page.goto(`${site.url}?steps=3`);
  await settled(page);
});

test("a browser that cannot unpack the module gets a plain message", async ({ app, page }) => {
  await page.addInitScript(() => delete window.DecompressionStream);
  await app.open("", "error");
  await expect(page.getByRole("alert")).toContainText("too old");
});
