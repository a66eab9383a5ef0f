/** What wasm-bindgen generates for crates/web. */
declare const wasm_bindgen: {
  (source: { module_or_path: WebAssembly.Module }): Promise<unknown>;
  initSync(source: { module: WebAssembly.Module | BufferSource }): unknown;
  run_page(spawn: () => Worker): void;
  run_worker(): void;
};
