// `trunk build` and `trunk serve`. Both find the module already compiled.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { pathToFileURL } from "node:url";
import { serve, siteFiles } from "../../scripts/site.js";
import { expect, readTable, settled, test } from "./page.js";

const trunk = process.env.CVRATE_TRUNK ?? "trunk";
const cwd = new URL("../../", import.meta.url);
const options = (folder) => ["--skip-version-check", "--dist", folder];

async function freePort() {
  const server = createServer();
  await once(server.listen(0, "127.0.0.1"), "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

async function expectFigure(page) {
  await settled(page);
  expect((await page.evaluate(readTable)).map((row) => row.certified)).toEqual(["true", "true", "true"]);
}

test("trunk build writes the same site as cargo xtask dist, and it runs", async ({ page }, { outputDir }) => {
  test.slow();
  execFileSync(trunk, ["build", ...options(outputDir)], { cwd });
  const [built, wanted] = [siteFiles(pathToFileURL(`${outputDir}/`)), siteFiles()];
  expect([...built.keys()]).toEqual([...wanted.keys()]);
  expect([...built.keys()].filter((name) => !built.get(name).equals(wanted.get(name)))).toEqual([]);
  const site = await serve(built);
  page.on("close", site.close);
  await page.goto(`${site.url}?steps=3`);
  await expectFigure(page);
});

test("trunk serve shows the page, and reloads it when a source changes", async ({ page }, { outputDir }) => {
  test.slow();
  const [port, source] = [await freePort(), new URL("www/.written-by-a-test", cwd)];
  const url = `http://127.0.0.1:${port}/?steps=3`;
  const server = spawn(trunk, ["serve", "--port", port, ...options(outputDir)], { cwd, stdio: ["ignore", "ignore", "inherit"] });
  try {
    await expect(async () => expect((await fetch(url)).status).toBe(200)).toPass({ timeout: 300_000 });
    await page.goto(url);
    await expectFigure(page);
    const reload = page.waitForEvent("load", { timeout: 300_000 });
    writeFileSync(source, "a change");
    await reload;
    await expectFigure(page);
    // The single file travels, so it must not look for Trunk's server.
    expect(readFileSync(`${outputDir}/cvrate.html`).equals(siteFiles().get("cvrate.html"))).toBe(true);
  } finally {
    server.kill();
    rmSync(source, { force: true });
  }
});
