// The recipes of docs/embedding.md, taken from the page itself.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { copyFileSync, mkdirSync, writeFileSync } from "node:fs";
import { dist, serve, siteFiles } from "../../scripts/site.js";
import { expect, fixture, settled, test } from "./page.js";

const manual = String(fixture("../docs/embedding.md"));
const recipe = (heading) => manual.split(`## ${heading}\n`)[1].split(/^```\w*\n/m)[1];

async function expectPlotWithSlider(frame) {
  await settled(frame);
  const before = await frame.locator("#readout").textContent();
  await frame.getByRole("slider").first().press("ArrowLeft");
  await expect(frame.locator("#readout")).not.toHaveText(before);
  await settled(frame);
}

async function visit(page, extra, headers) {
  const server = await serve(new Map([...siteFiles(), ...Object.entries(extra)]), headers);
  page.on("close", server.close);
  return server.url;
}

test("the plain frame and Quarto's show a plot with sliders", async ({ page }) => {
  for (const heading of ["A plot with sliders", "Quarto"]) {
    await page.goto(`${await visit(page, { "host.html": recipe(heading) })}host.html`);
    await expectPlotWithSlider(page.frameLocator("iframe"));
  }
});

test("the site and the single file run under the content security policy", async ({ page }) => {
  const url = await visit(page, {}, { "Content-Security-Policy": recipe("Hosting").trim().replaceAll("\n", " ") });
  const refusals = [];
  page.on("console", (message) => message.type() === "error" && refusals.push(message.text()));
  for (const name of ["index.html", "cvrate.html"]) {
    await page.goto(`${url}${name}?embed=1&controls=alpha&steps=3`);
    await expectPlotWithSlider(page);
  }
  expect(refusals).toEqual([]);
});

test("reveal.js loads the frame with its slide, and fits it", async ({ page }) => {
  const library = Object.fromEntries(["reveal.js", "reveal.css"].map((name) => [name, fixture(`../node_modules/reveal.js/dist/${name}`)]));
  const deck = `<!doctype html><link rel="stylesheet" href="reveal.css">
    <div class="reveal"><div class="slides"><section>Title</section>${recipe("reveal.js")}</div></div>
    <script src="reveal.js"></script><script>Reveal.initialize({ transition: "none" })</script>`;
  await page.goto(`${await visit(page, { ...library, "deck.html": deck })}deck.html`);
  await page.locator(".reveal.ready").waitFor();
  await page.keyboard.press("ArrowRight");
  const frame = page.frameLocator("iframe");
  await expectPlotWithSlider(frame);
  expect(await frame.locator("html").evaluate((root) => [root.clientHeight > 500, root.scrollHeight - root.clientHeight])).toEqual([true, 0]);
});

test("JupyterLab shows the frame, by its server's path and by a local one", async ({ page }, { outputDir }) => {
  mkdirSync(outputDir, { recursive: true });
  copyFileSync(new URL("cvrate.html", dist), `${outputDir}/cvrate.html`);
  const cell = (source, index) => ({ id: `cell${index}`, cell_type: "code", metadata: {}, outputs: [], execution_count: null, source });
  const cells = [recipe("Jupyter"), recipe("Jupyter").replace("/files/", "")].map(cell);
  const kernelspec = { name: "python3", display_name: "Python 3" };
  writeFileSync(`${outputDir}/lecture.ipynb`, JSON.stringify({ nbformat: 4, nbformat_minor: 5, metadata: { kernelspec }, cells }));

  const flags = ["--no-browser", "--allow-root", "--ip=127.0.0.1", "--LabApp.expose_app_in_browser=True"];
  const offline = ["news_url=None", "check_for_updates_class=jupyterlab.NeverCheckForUpdate", "extension_manager=readonly"];
  const folders = Object.fromEntries(["JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "IPYTHONDIR"].map((name) => [name, `${outputDir}/${name}`]));
  const server = spawn(process.env.CVRATE_NOTEBOOK_PYTHON, ["-m", "jupyterlab", ...flags, ...offline.map((flag) => `--LabApp.${flag}`)], {
    cwd: outputDir,
    env: { ...process.env, ...folders },
  });
  try {
    let log = "";
    server.stderr.on("data", (text) => (log += text));
    const address = /http:\/\/127\.0\.0\.1:\d+\/lab\?token=\w+/;
    await expect.poll(() => log).toMatch(address);
    await page.goto(address.exec(log)[0].replace("/lab", "/lab/tree/lecture.ipynb"));
    await page.getByText("Python 3 (ipykernel) | Idle").waitFor();
    await page.evaluate(() => window.jupyterapp.commands.execute("notebook:run-all-cells"));
    await expect(page.locator("iframe")).toHaveCount(2);
    await expect(page.locator("iframe").last()).toHaveAttribute("src", /_xsrf/);
    for (const element of await page.locator("iframe").all()) {
      await element.scrollIntoViewIfNeeded();
      await expectPlotWithSlider(element.contentFrame());
    }
  } finally {
    server.kill();
    await once(server, "exit");
  }
});
