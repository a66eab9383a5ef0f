// The built site as tests and scripts see it: copied elsewhere, under a sub-path of a plain server.
import { once } from "node:events";
import { readFileSync, readdirSync } from "node:fs";
import { createServer } from "node:http";

export const dist = new URL("../dist/", import.meta.url);

export const chromiumOptions = {
  executablePath: process.env.CVRATE_CHROMIUM,
  args: ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"],
};

/**
 * @param {URL} [folder]
 * @returns {Map<string, Buffer | string>}
 */
export function siteFiles(folder = dist) {
  const names = readdirSync(folder).filter((name) => !name.startsWith("."));
  return new Map(names.map((name) => [name, readFileSync(new URL(name, folder))]));
}

/**
 * Serves `files` on loopback. It knows no type for WebAssembly, as many servers do not.
 * @param {Map<string, Buffer | string>} files
 * @param {Record<string, string>} [headers] sent with every file
 * @returns {Promise<{ url: string, close: () => void }>}
 */
export async function serve(files, headers = {}) {
  const folder = "/some/folder/";
  const server = createServer((request, response) => {
    const path = String(request.url).split("?")[0];
    const name = path.slice(folder.length) || "index.html";
    const body = path.startsWith(folder) ? files.get(name) : undefined;
    const type = { html: "text/html", js: "text/javascript", css: "text/css" }[String(name.split(".").pop())];
    response.writeHead(body ? 200 : 404, { "Content-Type": type ?? "application/octet-stream", ...headers }).end(body);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const { port } = /** @type {import("node:net").AddressInfo} */ (server.address());
  return { url: `http://127.0.0.1:${port}${folder}`, close: () => server.close().closeAllConnections() };
}
