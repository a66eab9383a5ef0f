import { crc32 } from "node:zlib";
import { expect, fixture, test } from "./page.js";

test("CSV, SVG and PNG carry the link that reproduces them", async ({ app, page }) => {
  await app.open("?range=6,7&steps=5");
  const [link, rows] = [page.url(), await app.rows()];

  const csv = String(await app.download("CSV")).trim().split("\n");
  expect(csv[0]).toBe([...Object.keys(rows[0]), "link"].join());
  expect(csv).toHaveLength(11);
  expect(csv[1]).toContain(`${rows[0].raw_rate},`);
  expect(csv[1]).toContain(`,"${link}"`);

  const svg = String(await app.download("SVG"));
  const read = (text) => new DOMParser().parseFromString(text, "image/svg+xml").querySelector("svg > desc").textContent;
  expect(await page.evaluate(read, svg)).toContain(link);

  const png = await app.download("PNG");
  const chunk = png.subarray(37, 41 + png.readUInt32BE(33));
  expect(String(chunk)).toBe(`tEXtComment\0${link}`);
  expect(png.readUInt32BE(37 + chunk.length)).toBe(crc32(chunk));
  const decode = async (source) => (await createImageBitmap(await (await fetch(source)).blob())).width;
  expect(await page.evaluate(decode, `data:image/png;base64,${png.toString("base64")}`)).toBe(1800);
});

test("an export that is asked for early waits for the last point", async ({ app, page }) => {
  await page.goto(`${app.url}?range=9&steps=150`);
  const lines = String(await app.download("CSV")).trim().split("\n");
  expect(lines.filter((line) => line.includes(",true,"))).toHaveLength(150);
});

test("a saved certificate is confirmed when it is dropped, and a raised one is rejected", async ({ app, page }) => {
  await app.open("?steps=2&loss=2&proof=tight&alpha=opt");
  const certificate = JSON.parse(await app.download("Save certificate"));
  await app.drop({ "cert.json": JSON.stringify(certificate) });
  await expect(page.locator("#verdict")).toContainText(`Certificate verified: ${certificate.rate} bit/round`);
  await app.drop({ "cert.txt": JSON.stringify({ ...certificate, rate: certificate.rate + 1e-6 }) });
  await expect(page.getByRole("alert")).toContainText(/rejected: it claims .* but proves only/);
});

test("a verdict has the page to itself, with the bars and the paper's known gaps", async ({ app, page }) => {
  await app.open("?steps=2&n=1e11&loss=2");
  const certificate = await app.download("Save certificate");
  await app.type("loss", "1");
  await app.drop({ "cert.json": certificate });
  const verdict = page.locator("#verdict");
  await expect(verdict).toBeFocused();
  await expect(page.locator("#rate")).toBeHidden();
  await expect(verdict.locator(".gaps li")).toHaveCount(4);
  await expect(verdict).toContainText(/collective attacks.*Secret key0\.0332.*Total ε.*loss=2/s);
  await app.button("Close").click();
  await expect(page.locator("#place")).toHaveText("Loss = 1 dB");
  await expect(verdict).toBeHidden();
});

test("certificates that the command wrote are confirmed in the browser", async ({ app, page }) => {
  await app.open("?steps=2");
  for (const name of ["certificate-1.json", "certificate-1-optimised.json", "certificate-1-data.json", "certificate-2-records.json"]) {
    await app.drop({ [name]: fixture(`frozen/${name}`) });
    const digits = String(JSON.parse(fixture(`frozen/${name}`)).rate).slice(0, 9);
    await expect(page.locator("#verdict")).toContainText(`Certificate verified: ${digits}`);
  }
});
