// Compiles the WebAssembly module once and starts it in the page. Workers get the compiled module,
// so they always match the page, and the single file needs no second one.
"use strict";

/** The smallest module with a SIMD instruction. */
const SIMD_PROBE = Uint8Array.of(
  ...[0, 97, 115, 109, 1, 0, 0, 0], // header
  ...[1, 4, 1, 96, 0, 0, 3, 2, 1, 0], // one function
  ...[10, 9, 1, 7, 0, 65, 0, 253, 15, 26, 11], // i32.const 0, i8x16.splat, drop
);

/** @param {string} message */
function giveUp(message) {
  const alert = Object.assign(document.createElement("p"), { id: "fatal", textContent: message });
  alert.setAttribute("role", "alert");
  document.body.replaceChildren(alert);
  document.body.dataset.state = "error";
}

/**
 * @param {HTMLScriptElement} bindings
 * @returns {Promise<Uint8Array<ArrayBuffer>>}
 */
async function packedModule(bindings) {
  const { base64, wasm } = bindings.dataset;
  if (base64) {
    const text = atob(base64);
    return new Uint8Array(text.length).map((_, index) => text.charCodeAt(index));
  }
  const response = await fetch(String(wasm));
  if (!response.ok) throw new Error(`the server answered ${response.status} for ${wasm}`);
  return new Uint8Array(await response.arrayBuffer());
}

/**
 * Undoes the module's gzip. Some servers label it so that the browser has done that already.
 * @param {Uint8Array<ArrayBuffer>} bytes
 * @returns {Promise<BufferSource>}
 */
async function unpack(bytes) {
  if (bytes[0] !== 0x1f) return bytes;
  return new Response(new Response(bytes).body?.pipeThrough(new DecompressionStream("gzip"))).arrayBuffer();
}

/**
 * A worker's whole program, after the bindings. Its first two messages are the compiled module, and its bytes. It
 * compiles those only if the module was not sent or did not arrive, as in browsers that cannot share one.
 */
function workerMain() {
  self.onmessage = (/** @type {MessageEvent<WebAssembly.Module | BufferSource>} */ { data }) => {
    // A second call does nothing.
    wasm_bindgen.initSync({ module: data });
    if (!(data instanceof WebAssembly.Module)) wasm_bindgen.run_worker();
  };
}

/**
 * Sends a new worker what `workerMain` waits for.
 * @param {Worker} worker
 * @param {WebAssembly.Module} module
 * @param {BufferSource} bytes
 */
function equip(worker, module, bytes) {
  try {
    worker.postMessage(module);
  } catch (error) {
    if (!(error instanceof DOMException && error.name === "DataCloneError")) throw error;
  }
  worker.postMessage(bytes);
}

async function boot() {
  if (typeof WebAssembly !== "object" || !WebAssembly.validate(SIMD_PROBE)) {
    return giveUp(
      "cvrate needs WebAssembly with SIMD, which this browser lacks or has turned off. " +
        "Please use a current Chrome, Edge, Firefox or Safari.",
    );
  }
  if (typeof DecompressionStream !== "function") {
    return giveUp("This browser is too old for cvrate. Please use a current Chrome, Edge, Firefox or Safari.");
  }
  const bindings = /** @type {HTMLScriptElement} */ (document.getElementById("bindings"));
  // A sandboxed frame and a page opened from disk may not fetch the module; the single file holds it.
  if (bindings.src && (self.origin === "null" || location.protocol === "file:")) {
    return location.replace(`cvrate.html${location.search}`);
  }
  const download = packedModule(bindings).then(unpack);
  const prelude = bindings.src ? `importScripts(${JSON.stringify(bindings.src)});` : bindings.text;
  const script = URL.createObjectURL(new Blob([`${prelude}\n(${workerMain})();`], { type: "text/javascript" }));
  // The first workers start up while the module compiles.
  const early = Array.from({ length: Math.min(navigator.hardwareConcurrency || 1, 2) }, () => new Worker(script));
  for (const worker of early) worker.onerror = () => void early.splice(early.indexOf(worker), 1);

  const bytes = await download;
  const module = await WebAssembly.compile(bytes);
  await wasm_bindgen({ module_or_path: module });
  wasm_bindgen.run_page(() => {
    const worker = Object.assign(early.pop() ?? new Worker(script), { onerror: null });
    equip(worker, module, bytes);
    return worker;
  });
  // After a trap the page would go on showing numbers that no longer follow its controls.
  addEventListener("error", ({ error }) => {
    if (error instanceof WebAssembly.RuntimeError) giveUp("cvrate stopped. Reload: the address holds your settings.");
  });
}

boot().catch((/** @type {Error} */ error) => giveUp(`cvrate could not start: ${error.message}. Reload to try again.`));
