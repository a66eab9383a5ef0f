import js from "@eslint/js";
import globals from "globals";

export default [
  { ignores: ["dist", "target", "test-results"] },
  js.configs.recommended,
  // Tests and scripts also send functions to the browser.
  { languageOptions: { globals: { ...globals.browser, ...globals.node, wasm_bindgen: "readonly" } } },
  { files: ["www/*.js"], languageOptions: { sourceType: "script" } },
];
