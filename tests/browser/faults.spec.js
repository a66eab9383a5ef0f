import { expect, settled, test } from "./page.js";

test("a point that fails is marked, and spoils no other", async ({ app, page }) => {
  await app.open("?proof=plob&steps=4");
  expect((await app.rows()).map((row) => row.error !== "")).toEqual([true, false, false, false]);
  await expect(page.locator("#notes")).toContainText("1 of 4 points failed");
});

test("settings at which every point fails are an error", async ({ app, page }) => {
  await app.open("?modulation=64qam&bound=sdp", "error");
  await expect(page.getByRole("alert")).toContainText("use bound=moments");
});

const deaths = {
  throws: () => {
    self.onmessage = () => {
      throw new Error("staged by the test");
    };
  },
  "goes silent": () => {
    self.onmessage = null;
  },
};
for (const [manner, sabotage] of Object.entries(deaths)) {
  test(`a worker that ${manner} is replaced, with a message`, async ({ app, page }) => {
    await app.open("?steps=9");
    await Promise.all(page.workers().map((worker) => worker.evaluate(sabotage)));
    await app.type("alpha", "0.4");
    expect((await app.rows()).filter((row) => row.certified === "true")).toHaveLength(9);
    await expect(page.locator("#notices")).toContainText("It was replaced");
  });
}

test("workers that never start end in an error, not a hang", async ({ app, page }) => {
  await page.addInitScript(() => {
    const broken = URL.createObjectURL(new Blob(['throw new Error("staged by the test")']));
    window.Worker = new Proxy(Worker, { construct: (Real) => new Real(broken) });
  });
  await app.open("", "error");
  await expect(page.getByRole("alert")).toContainText("did not start a Web Worker");
});

test("a browser without SIMD gets a plain message", async ({ app, page }) => {
  await page.addInitScript(() => (WebAssembly.validate = () => false));
  await app.open("", "error");
  await expect(page.getByRole("alert")).toContainText("needs WebAssembly with SIMD");
});

test("markup in a link, a file's name or a cell stays text", async ({ app, page }) => {
  const markup = '"><marquee>hi';
  const encoded = encodeURIComponent(markup);
  await app.open(`?alpha=${encoded}&proof=${encoded}&${encoded}=1`, "error");
  await expect(app.field("alpha")).toHaveValue(markup);
  await expect(page.getByRole("alert")).toHaveText([/<marquee>/, /<marquee>/, /<marquee>/]);
  await expect(page.locator("marquee")).toHaveCount(0);

  await app.open("?steps=2");
  await app.drop({ [`${markup}.csv`]: "symbol,bob_q,bob_p\n0,<marquee>,1\n" });
  await settled(page, "error");
  await expect(page.getByRole("alert")).toContainText('line 2: bob_q "<marquee>"');
  await expect(page.locator("marquee")).toHaveCount(0);
});
